// Lines and words of UTF-8 text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace flextune::io {

/// Removes the first line from the text, and gives it without its ending.
std::string_view take_line(std::string_view& text);

/// The lines, however they end, without their endings.
std::vector<std::string_view> split_lines(std::string_view text);

/// Without white space at either end, no-break and ideographic spaces included.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
void replace_all(std::string& text, std::string_view from, std::string_view to);
/// What lies between spaces and tabs.
std::vector<std::string_view> split_words(std::string_view line);

}  // namespace flextune::io
