#include <fmt/format.h>

#include <cmath>
#include <map>

#include "io/model_file/reader.hpp"
#include "io/model_file/toml_text.hpp"

namespace flextune::io {
namespace {

/// The shortest text that reads back as the same number.
std::string toml_float(double value) {
  if (!std::isfinite(value))
    throw std::runtime_error("a fitted value is not finite; check the model's units");
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string toml_string(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += static_cast<unsigned char>(c) < ' ' || c == 0x7f ? fmt::format("\\u{:04x}", static_cast<int>(c))
                                                               : std::string(1, c);
  }
  return quoted + '"';
}

}  // namespace

std::string updated_text(const ModelFile& file, const VectorXd& p, const Path& folder) {
  std::map<std::size_t, std::string> replacements;
  for (Index j = 0; j < p.size(); ++j) {
    const auto& [offset, written] = file.values[j];
    if (p[j] != written) replacements[offset] = toml_float(p[j]);
  }
  for (const auto& [offset, path] : file.files) {
    const bool is_written_absolute = file.text[offset + 1] == '/';
    if (!is_written_absolute)
      replacements[offset] =
          toml_string(std::filesystem::proximate(path, std::filesystem::absolute(folder)).string());
  }
  std::string text;
  std::size_t copied = 0;
  for (const auto& [offset, replacement] : replacements) {
    text.append(file.text, copied, offset - copied).append(replacement);
    copied = end_of_value(file.text, offset);
  }
  return text.append(file.text, copied);
}

}  // namespace flextune::io
