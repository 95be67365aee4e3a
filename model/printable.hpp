#pragma once

#include <string>
#include <string_view>

namespace flextune {

/// Valid UTF-8 that cannot steer a terminal: any other byte, and each control character but the line feed, is
/// spelt out as in `\x1b`.
std::string printable(std::string_view text);

}  // namespace flextune
