#pragma once

#include <optional>
#include <string_view>

namespace flextune::io {

/// A finite number with a decimal point, if the text is nothing else. It may have a leading plus, and an
/// exponent as Fortran writes it: `1.5D+03`, or `1.5+103`.
std::optional<double> parse_number(std::string_view text);

/// Whether an integer from a file is so small that it can be negated and added to without overflow.
inline bool is_tame(long value) { return value > -(1L << 53) && value < (1L << 53); }

/// A tame integer, if the text is nothing else.
std::optional<long> parse_integer(std::string_view text);

}  // namespace flextune::io
