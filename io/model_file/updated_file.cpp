#include <fmt/format.h>

#include <map>

#include "io/model_file/reader.hpp"

namespace flextune::io {
namespace {

/// Where the TOML number or string that starts at `first` ends.
std::size_t end_of_value(const std::string& text, std::size_t first) {
  const char quote = text[first];
  if (quote != '"' && quote != '\'') return std::min(text.find_first_of(" \t\r\n,}#", first), text.size());
  const std::string mark(text.compare(first, 3, std::string(3, quote)) == 0 ? 3 : 1, quote);
  std::size_t k = first + mark.size();
  while (text.compare(k, mark.size(), mark) != 0) k += quote == '"' && text[k] == '\\' ? 2 : 1;
  return k + mark.size();
}

/// The shortest text that reads back as the same number.
std::string toml_float(double value) {
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string toml_string(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += static_cast<unsigned char>(c) < ' ' ? fmt::format("\\u{:04x}", c) : std::string(1, c);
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
