#include "io/universal/set_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

#include "io/text/encoding.hpp"
#include "io/text/number.hpp"
#include "io/text/strings.hpp"

namespace flextune::io::universal {
namespace {

constexpr std::size_t head_size = 4096;
constexpr std::string_view blanks = " \t\r\n";

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Fields that fill their columns touch: `1.0E+03-2.0E+03`, and even `1.0E+032.0E+03`.
std::size_t field_length(std::string_view text) {
  const auto digits_from = [&](std::size_t at) {
    while (at < text.size() && is_digit(text[at])) ++at;
    return at;
  };
  const auto is_one_of = [&](std::size_t at, std::string_view set) {
    return at < text.size() && set.find(text[at]) != std::string_view::npos;
  };
  std::size_t end = digits_from(is_one_of(0, "+-") ? 1 : 0);
  const bool has_point = is_one_of(end, ".,");
  if (has_point) end = digits_from(end + 1);
  if (is_one_of(end, "eEdD")) {
    end = digits_from(end + (is_one_of(end + 1, "+-") ? 2 : 1));
    return is_one_of(end, ".,") ? end - 1 : end;
  }
  // Fortran leaves the letter out before an exponent of three digits.
  if (has_point && is_one_of(end, "+-") && digits_from(end + 1) == end + 4 && !is_one_of(end + 4, ".,"))
    return end + 4;
  return end;
}

std::optional<double> field_number(std::string_view field) {
  if (field.find(',') == std::string_view::npos) return parse_number(field);
  std::string pointed(field);
  std::ranges::replace(pointed, ',', '.');
  return parse_number(pointed);
}

}  // namespace

bool is_universal(const Path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".unv" || extension == ".uff" || extension == ".uf") return true;
  // A pipe can be read only once.
  if (!std::filesystem::is_regular_file(file)) return false;
  std::string head = read_head(file, head_size);
  std::erase_if(head, [](char c) { return c == 0 || static_cast<unsigned char>(c) >= 0x80; });
  const std::size_t first = head.find_first_not_of(blanks);
  return first != std::string::npos && trimmed(split_lines(std::string_view(head).substr(first))[0]) == "-1";
}

SetReader::SetReader(const Path& file) : file_(file.string()) {
  // A pipe can be read only once, and so must be read whole.
  const std::string head = std::filesystem::is_regular_file(file) ? read_head(file, head_size) : "";
  // Binary data may come early, and look like any encoding.
  const std::string encoding = detect_encoding(std::string_view(head).substr(0, 16));
  if (encoding.starts_with("UTF-16") || encoding.starts_with("UTF-32") ||
      head.find('\n') == std::string::npos) {
    std::string text = read_text(file);
    if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
    size_ = text.size();
    stream_ = std::make_unique<std::istringstream>(std::move(text));
  } else {
    size_ = std::filesystem::file_size(file);
    limits::data_file.check(static_cast<long>(size_), {file_});
    stream_ = std::make_unique<std::ifstream>(file, std::ios::binary);
  }
}

bool SetReader::read_line() {
  if (!std::getline(*stream_, line_)) return false;
  ++line_number_;
  line_.erase(line_.find_last_not_of(std::string_view("\r\x1a\0", 3)) + 1);
  return true;
}

bool SetReader::advance() {
  if (!is_in_set_ || !read_line()) return false;
  if (trimmed(line_) == "-1" && line_.find('1') < delimiter_end_) is_in_set_ = false;
  return is_in_set_;
}

std::vector<std::string> SetReader::next_set() {
  while (advance()) continue;
  if (is_in_set_) fail("the file is cut short, for the set has no closing -1; export it again");
  for (bool is_open = false; read_line();) {
    const std::vector<std::string_view> words = split_words(trimmed(line_));
    if (words.size() == 1 && words[0] == "-1") {
      is_open = true;
      delimiter_end_ = std::max<std::size_t>(line_.find('1') + 1, 9);
    } else if (is_open && !words.empty()) {
      set_ = label(words[0].substr(0, 10));
      is_in_set_ = true;
      return {words.begin(), words.end()};
    }
  }
  if (set_.empty())
    throw InputError({file_},
                     "this is no universal file, for it has no set between two lines of -1; check the file");
  return {};
}

std::string SetReader::line() {
  if (!advance()) fail("the set is cut short in its header; export the file again");
  return line_;
}

bool SetReader::append_numbers(std::vector<double>& numbers) {
  if (!advance()) return false;
  for (std::string_view rest = trimmed(line_); !rest.empty(); rest = trimmed(rest)) {
    std::size_t length = field_length(rest);
    std::optional<double> number = field_number(rest.substr(0, length));
    if (!number) {
      length = std::min(rest.find_first_of(blanks), rest.size());
      if (lower_case(rest.substr(0, length)).ends_with("nan")) number = NAN;
      // The last field of a file that is cut short is no fault of its own.
      if (stream_->eof()) return false;
    }
    if (!number)
      fail(fmt::format("'{}' is not a number; correct it, or export the file again",
                       label(rest.substr(0, std::min<std::size_t>(length, 40)))));
    numbers.push_back(*number);
    rest.remove_prefix(length);
  }
  return true;
}

std::vector<double> SetReader::numbers(std::size_t least, bool may_end) {
  std::vector<double> found;
  while (found.size() < least) {
    if (append_numbers(found)) continue;
    if (found.empty() && may_end) break;
    fail(fmt::format("a record is cut short, with {} of its {} numbers; export the file again", found.size(),
                     least));
  }
  if (std::ranges::any_of(found, [](double number) { return std::isnan(number); }))
    fail("NaN stands where a number must; correct it");
  return found;
}

long SetReader::integer(double number, long least, long most) const {
  if (number != std::round(number) || number < static_cast<double>(least) ||
      number > static_cast<double>(most)) {
    fail(fmt::format("{:g} stands where a whole number from {} to {} must; check that no line is missing",
                     number, least, most));
  }
  return static_cast<long>(number);
}

std::size_t SetReader::bytes_left() {
  return stream_->good() ? size_ - static_cast<std::size_t>(stream_->tellg()) : 0;
}

bool SetReader::ends_after(std::size_t bytes) {
  if (bytes >= bytes_left()) return false;
  const std::streampos here = stream_->tellg();
  skip_bytes(bytes);
  std::string next(std::min<std::size_t>(bytes_left(), 100), ' ');
  read_bytes(next.data(), next.size());
  stream_->seekg(here);
  return std::string_view(next)
      .substr(std::min(next.find_first_not_of(blanks), next.size()))
      .starts_with("-1");
}

void SetReader::read_bytes(char* into, std::size_t count) {
  if (!stream_->read(into, static_cast<std::streamsize>(count)))
    fail("the file cannot be read to its end; copy it again");
}

void SetReader::skip_bytes(std::size_t count) {
  stream_->seekg(static_cast<std::streamoff>(count), std::ios::cur);
}

void SetReader::fail(const std::string& message) const {
  throw InputError(source(), fmt::format("in set {}, {}", set_, message));
}

std::string SetReader::label(std::string_view bytes) {
  std::string plain(bytes);
  std::ranges::replace_if(plain, [](unsigned char c) { return c < ' '; }, ' ');
  const std::string text(trimmed(decode(std::move(plain), {})));
  return lower_case(text) == "none" ? "" : text;
}

}  // namespace flextune::io::universal
