#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <memory>
#include <optional>

#include "model/input_error.hpp"

namespace flextune::io {
namespace {

using namespace std::string_view_literals;

/// Empty if the bytes are not valid in that encoding, or if there is no such encoding.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string text;
  std::array<char, 1 << 14> buffer{};
  char* in = const_cast<char*>(bytes.data());
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    if (iconv(opened, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && errno != E2BIG)
      return std::nullopt;
    text.append(buffer.data(), out);
  }
  return text;
}

bool is_high(char byte) { return static_cast<unsigned char>(byte) >= 0x80; }

/// Western text hardly ever has a byte from 0x81 to 0x9f, or four high bytes in a row. Japanese nearly always
/// does.
bool looks_japanese(std::string_view bytes) {
  const auto is_common_lead = [](unsigned char byte) { return byte >= 0x81 && byte <= 0x9f; };
  const auto both_high = [](char a, char /*unused*/) { return is_high(a); };
  return (std::ranges::any_of(bytes, is_common_lead) ||
          !std::ranges::search_n(bytes, 4, '\0', both_high).empty()) &&
         to_utf8(bytes, "CP932");
}

}  // namespace

std::string read_bytes(const Path& file, std::size_t most) {
  if (std::filesystem::is_directory(file)) throw InputError({file.string()}, "this is a folder; name a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError({file.string()},
                     fmt::format("cannot be opened ({}); check the path", std::strerror(errno)));
  std::error_code unknown_size;
  const std::uintmax_t size = std::filesystem::file_size(file, unknown_size);
  if (unknown_size) return {std::istreambuf_iterator<char>(stream), {}};
  std::string bytes(std::min<std::uintmax_t>(size, most), '\0');
  if (!stream.read(bytes.data(), std::ssize(bytes)))
    throw InputError({file.string()}, "cannot be read to its end");
  return bytes;
}

std::string detect_encoding(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> marks{{{"\xef\xbb\xbf"sv, "UTF-8"},
                                                                           {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                                           {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                                           {"\xff\xfe"sv, "UTF-16LE"},
                                                                           {"\xfe\xff"sv, "UTF-16BE"}}};
  for (const auto& [mark, encoding] : marks) {
    if (bytes.starts_with(mark)) return encoding;
  }
  // UTF-16 gives every Latin letter and digit a zero byte.
  std::array<std::size_t, 2> zeros{};
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 1000);
  for (std::size_t k = 0; k < sample; ++k) zeros[k % 2] += bytes[k] == 0 ? 1 : 0;
  if (4 * std::max(zeros[0], zeros[1]) > sample) return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
  if (std::ranges::none_of(bytes, is_high) || to_utf8(bytes, "UTF-8")) return "UTF-8";
  if (looks_japanese(bytes)) return "CP932";
  return to_utf8(bytes, "WINDOWS-1252") ? "WINDOWS-1252" : "ISO-8859-1";
}

std::string decode(std::string_view bytes, const std::string& encoding, const Path& file) {
  const bool is_plain = encoding == "UTF-8" && std::ranges::none_of(bytes, is_high);
  std::optional<std::string> text = is_plain ? std::string(bytes) : to_utf8(bytes, encoding);
  if (!text) throw InputError({file.string()}, fmt::format("is not text in {}; save it as UTF-8", encoding));
  while (text->starts_with("\xef\xbb\xbf")) text->erase(0, 3);
  // Some programs end a file with zeros, or with the end mark of DOS.
  text->erase(text->find_last_not_of("\0\x1a"sv) + 1);
  return std::move(*text);
}

std::string read_text(const Path& file, const std::string& encoding) {
  const std::string bytes = read_bytes(file);
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    throw InputError({file.string()}, "this is a workbook or an archive, not text; export it as CSV");
  }
  return decode(bytes, encoding.empty() ? detect_encoding(bytes) : encoding, file);
}

std::vector<std::string_view> split_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const auto end = static_cast<std::size_t>(
        std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }) - text.begin());
    lines.push_back(text.substr(0, end));
    text.remove_prefix(end);
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
  }
  return lines;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::array spaces{" "sv, "\t"sv, "\r"sv, "\u00a0"sv, "\u3000"sv, "\u200b"sv, "\ufeff"sv};
  const auto is_plain = [](char c) { return c > ' ' && !is_high(c); };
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

void write_file(const Path& file, std::string_view content) {
  const Path partial = fmt::format("{}.{}.partial", file.string(), getpid());
  std::ofstream stream(partial, std::ios::binary);
  stream << content;
  stream.close();
  std::error_code error;
  if (stream) {
    std::filesystem::rename(partial, file, error);
  } else {
    error.assign(errno == 0 ? EIO : errno, std::generic_category());
  }
  if (!error) return;
  std::error_code ignored;
  std::filesystem::remove(partial, ignored);
  throw InputError({file.string()},
                   fmt::format("cannot be written ({}); choose another folder", error.message()));
}

}  // namespace flextune::io
