#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace flextune::io {

inline constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

/// The encoding that the bytes declare by a mark, or else the likeliest of UTF-8, UTF-16, Shift-JIS (CP932)
/// and Windows-1252.
std::string detect_encoding(std::string_view bytes);

/// As UTF-8, without a byte-order mark. The encoding is detected unless it is given. Throws InputError,
/// naming `file`, if the bytes are not in that encoding.
std::string decode(std::string bytes, const std::filesystem::path& file, const std::string& encoding = {});

}  // namespace flextune::io
