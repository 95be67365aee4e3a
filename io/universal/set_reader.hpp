// A universal file as a stream of sets, each between two lines of `-1`.
#pragma once

#include <istream>
#include <memory>

#include "io/universal/universal_file.hpp"

namespace flextune::io::universal {

/// Numbers are found by their spelling and not by their columns, which writers do not keep to.
class SetReader {
 public:
  explicit SetReader(const Path& file);

  /// Passes over what is left of this set, and gives the words of the next one's first line: none at the end.
  std::vector<std::string> next_set();

  /// The next line as it is. It must be in the set.
  std::string line();
  /// The next line as trimmed UTF-8. NONE is empty.
  std::string text() { return label(line()); }
  /// Adds the next line's numbers. False if the set, or the file, is at its end.
  bool append_numbers(std::vector<double>& numbers);
  /// The next lines' numbers, until there are `least` of them. None if the set ends first and `may_end`.
  std::vector<double> numbers(std::size_t least, bool may_end = false);
  /// A number as a count or a label, which must lie in this range.
  [[nodiscard]] long integer(double number, long least = 0, long most = 9'999'999'999) const;

  [[nodiscard]] std::size_t bytes_left();
  /// Whether, after so many bytes, the set's closing line follows.
  [[nodiscard]] bool ends_after(std::size_t bytes);
  void read_bytes(char* into, std::size_t count);
  void skip_bytes(std::size_t count);

  [[nodiscard]] Source source() const { return {file_, line_number_}; }
  [[noreturn]] void fail(const std::string& message) const;

  /// Text in any encoding, as trimmed UTF-8. NONE is empty.
  static std::string label(std::string_view bytes);

 private:
  /// False at the set's closing line, and at the end of the file.
  bool advance();
  bool read_line();

  std::string file_;
  std::unique_ptr<std::istream> stream_;
  std::size_t size_ = 0;
  std::string line_;
  int line_number_ = 0;
  std::string set_;
  bool is_in_set_ = false;
  /// Where the set's opening `-1` ends. One that stands further right is a value.
  std::size_t delimiter_end_ = 0;
};

}  // namespace flextune::io::universal
