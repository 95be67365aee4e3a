#include "io/text/strings.hpp"

#include <algorithm>
#include <array>

namespace flextune::io {

std::string_view take_line(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(end);
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  return line;
}

std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) lines.push_back(take_line(text));
  return lines;
}

std::string_view trimmed(std::string_view text) {
  using namespace std::string_view_literals;
  constexpr std::array spaces{" "sv, "\t"sv, "\r"sv, "\u00a0"sv, "\u3000"sv, "\u200b"sv, "\ufeff"sv};
  const auto is_plain = [](char c) { return c > ' ' && c <= '~'; };
  for (std::size_t size = 0; size != text.size() && !text.empty();) {
    if (is_plain(text.front()) && is_plain(text.back())) break;
    size = text.size();
    for (const std::string_view space : spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

std::vector<std::string_view> split_words(std::string_view line) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t'; };
  std::vector<std::string_view> words;
  for (const auto* first = std::ranges::find_if_not(line, is_space); first != line.end();) {
    const auto* last = std::find_if(first, line.end(), is_space);
    words.emplace_back(first, last);
    first = std::find_if_not(last, line.end(), is_space);
  }
  return words;
}

}  // namespace flextune::io
