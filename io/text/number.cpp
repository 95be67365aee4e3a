#include "io/text/number.hpp"

#include <charconv>
#include <cmath>
#include <string>

namespace flextune::io {
namespace {

std::string_view without_plus(std::string_view text) {
  return text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  text = without_plus(text);
  double value = 0;
  const auto [stop, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || !std::isfinite(value)) return std::nullopt;
  const std::string_view mantissa(text.begin(), stop);
  std::string_view exponent(stop, text.end());
  if (exponent.empty()) return value;
  if (exponent.starts_with('D') || exponent.starts_with('d')) {
    exponent.remove_prefix(1);
  } else if (exponent.size() != 4 || mantissa.find('.') == std::string_view::npos ||
             (exponent[0] != '+' && exponent[0] != '-')) {
    return std::nullopt;
  }
  if (!parse_integer(exponent) || mantissa.find_first_of("eE") != std::string_view::npos) return std::nullopt;
  return parse_number(std::string(mantissa) + 'e' + std::string(exponent));
}

std::optional<long> parse_integer(std::string_view text) {
  text = without_plus(text);
  long value = 0;
  const auto [stop, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && stop == text.end() && is_tame(value) ? std::optional(value) : std::nullopt;
}

}  // namespace flextune::io
