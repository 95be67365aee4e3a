#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace flextune::io {

using Path = std::filesystem::path;
using Warnings = std::vector<std::string>;

/// All of them, or the first `most` of a regular file.
std::string read_bytes(const Path& file, std::size_t most = std::string::npos);

/// The encoding that the bytes declare by a mark, or else the likeliest of UTF-8, UTF-16, Shift-JIS (CP932)
/// and Windows-1252.
std::string detect_encoding(std::string_view bytes);

/// As UTF-8, without a byte-order mark. Throws InputError, naming `file`, if the bytes are not in that
/// encoding.
std::string decode(std::string_view bytes, const std::string& encoding, const Path& file);

/// A file's text as UTF-8. The encoding is detected unless it is given.
std::string read_text(const Path& file, const std::string& encoding = {});

/// The lines, however they end, without their endings.
std::vector<std::string_view> split_lines(std::string_view text);

/// Without white space at either end, no-break and ideographic spaces included.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
void replace_all(std::string& text, std::string_view from, std::string_view to);
/// What lies between spaces and tabs.
std::vector<std::string_view> split_words(std::string_view line);

/// The file appears whole or not at all. Throws InputError if it cannot be written.
void write_file(const Path& file, std::string_view content);

}  // namespace flextune::io
