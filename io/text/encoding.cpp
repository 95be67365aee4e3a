#include "io/text/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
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

std::string detect_encoding(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> marks{{{byte_order_mark, "UTF-8"},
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

std::string decode(std::string bytes, const std::filesystem::path& file, const std::string& encoding) {
  const std::string used = encoding.empty() ? detect_encoding(bytes) : encoding;
  const bool is_plain = used == "UTF-8" && std::ranges::none_of(bytes, is_high);
  std::optional<std::string> text = is_plain ? std::optional(std::move(bytes)) : to_utf8(bytes, used);
  if (!text) throw InputError({file.string()}, fmt::format("is not text in {}; save it as UTF-8", used));
  std::string_view rest = *text;
  while (rest.starts_with(byte_order_mark)) rest.remove_prefix(byte_order_mark.size());
  text->erase(0, text->size() - rest.size());
  // Some programs end a file with zeros, or with the end mark of DOS.
  text->erase(text->find_last_not_of("\0\x1a"sv) + 1);
  return std::move(*text);
}

}  // namespace flextune::io
