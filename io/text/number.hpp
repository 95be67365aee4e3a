#pragma once

#include <optional>
#include <string_view>

namespace flextune::io {

/// A finite number with a decimal point, if the text is nothing else. It may have a leading plus, and an
/// exponent as Fortran writes it: `1.5D+03`, or `1.5+103`.
std::optional<double> parse_number(std::string_view text);

std::optional<long> parse_integer(std::string_view text);

}  // namespace flextune::io
