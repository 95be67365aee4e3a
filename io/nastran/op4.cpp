// OUTPUT4. A matrix is a header, then a record for each column that has entries, then one for a column beyond
// the last. A dense column is one run of values from its first row. A sparse one, marked by row 0, is several
// runs, each with its length and row in two words (BIGMAT, marked by a negative row count) or packed in one.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

#include "io/nastran/nastran_matrix.hpp"
#include "io/text/number.hpp"
#include "io/text/strings.hpp"
#include "model/input_error.hpp"

namespace flextune::io {
namespace {

struct MatrixHeader {
  long columns = 0;
  long rows = 0;
  /// 1 square, 2 rectangular, 3 a diagonal stored as one column, 6 symmetric.
  long form = 0;
  /// 1 and 2 are real, 3 and 4 complex; the even ones have double precision.
  long type = 0;
  std::string name{};
};

/// The records of a file, as text or binary.
class Records {
 public:
  virtual ~Records() = default;

  /// Empty at the end of the file.
  virtual std::optional<MatrixHeader> header() = 0;
  /// Starts a column, and gives its number, its first row and its length in words.
  virtual std::array<long, 3> column() = 0;
  virtual std::vector<long> integers(std::size_t count) = 0;
  /// The values of a dense column, or of a run, of this many words.
  virtual std::vector<double> values(long words, bool is_dense) = 0;
  /// Passes over the value in the record that ends a matrix.
  virtual void end_matrix() {}
  [[nodiscard]] virtual Source place() const = 0;

  void require(bool holds) const {
    if (!holds)
      throw InputError(place(), "is cut short, or is not laid out as OP4 is; write it again from Nastran");
  }
};

class BinaryRecords : public Records {
 public:
  BinaryRecords(std::string_view bytes, Path file, bool is_swapped, std::size_t word)
      : rest_(bytes), file_(std::move(file)), is_swapped_(is_swapped), word_(word) {}

  std::optional<MatrixHeader> header() override {
    if (rest_.empty()) return std::nullopt;
    next_record();
    const std::vector<long> numbers = integers(4);
    std::string name(record_);
    std::erase_if(name, [](char letter) { return letter <= ' '; });
    value_size_ = numbers[3] % 2 == 0 ? 8 : word_;
    return MatrixHeader{numbers[0], numbers[1], numbers[2], numbers[3], name};
  }

  std::array<long, 3> column() override {
    next_record();
    const std::vector<long> numbers = integers(3);
    return {numbers[0], numbers[1], numbers[2]};
  }

  std::vector<long> integers(std::size_t count) override {
    std::vector<long> numbers(count);
    for (long& number : numbers) {
      number = word_ == 4 ? take<std::int32_t>(record_) : take<std::int64_t>(record_);
      require(is_tame(number));
    }
    return numbers;
  }

  std::vector<double> values(long words, bool /*is_dense*/) override {
    require(words >= 0 && words <= std::ssize(record_));
    std::vector<double> numbers(words * word_ / value_size_);
    for (double& number : numbers) number = value_size_ == 4 ? take<float>(record_) : take<double>(record_);
    return numbers;
  }

  [[nodiscard]] Source place() const override { return {file_.string()}; }

 private:
  template <class Number>
  Number take(std::string_view& bytes) const {
    std::array<char, sizeof(Number)> copy{};
    require(bytes.size() >= copy.size());
    bytes.remove_prefix(bytes.copy(copy.data(), copy.size()));
    if (is_swapped_) std::ranges::reverse(copy);
    return std::bit_cast<Number>(copy);
  }

  /// Fortran puts a record's length before and after it.
  void next_record() {
    const auto length = take<std::uint32_t>(rest_);
    record_ = rest_.substr(0, length);
    rest_.remove_prefix(record_.size());
    require(take<std::uint32_t>(rest_) == length);
  }

  std::string_view rest_;
  std::string_view record_;
  Path file_;
  bool is_swapped_;
  std::size_t word_;
  std::size_t value_size_ = 8;
};

/// Four numbers, of 8 or 16 characters, then the name in 8, and the Fortran format of the values.
std::optional<MatrixHeader> text_header(std::string_view line) {
  for (const std::size_t wide : {8, 16}) {
    if (line.size() <= 2 * wide + 16) continue;
    const std::array numbers{parse_integer(trimmed(line.substr(0, wide))),
                             parse_integer(trimmed(line.substr(wide, wide))),
                             parse_integer(trimmed(line.substr(2 * wide, 8))),
                             parse_integer(trimmed(line.substr(2 * wide + 8, 8)))};
    if (!std::ranges::all_of(numbers, &std::optional<long>::has_value)) continue;
    const std::string_view name = trimmed(line.substr(2 * wide + 16, 8));
    if (name.empty() || parse_number(name)) continue;
    return MatrixHeader{numbers[0].value_or(0), numbers[1].value_or(0), numbers[2].value_or(0),
                        numbers[3].value_or(0), std::string(name)};
  }
  return std::nullopt;
}

class TextRecords : public Records {
 public:
  TextRecords(std::string_view text, Path file) : rest_(text), file_(std::move(file)) {}

  [[nodiscard]] bool starts_with_header() { return !is_at_end() && text_header(waiting_); }

  std::optional<MatrixHeader> header() override {
    if (is_at_end()) return std::nullopt;
    const std::string_view text = line();
    std::optional<MatrixHeader> found = text_header(text);
    require(found.has_value());
    is_double_ = found && found->type % 2 == 0;
    // The format is like 1P,3E23.16, and is 1P,5E16.9 if it is left out.
    const std::size_t point = text.rfind('.');
    const std::size_t letter = text.find_last_of("EeDd", point);
    width_ = point == std::string_view::npos
                 ? 16
                 : parse_integer(text.substr(letter + 1, point - letter - 1)).value_or(0);
    require(width_ > 0);
    return found;
  }

  std::array<long, 3> column() override {
    const std::vector<long> numbers = integers(3);
    return {numbers[0], numbers[1], numbers[2]};
  }

  std::vector<long> integers(std::size_t count) override {
    std::vector<long> numbers;
    for (const std::string_view word : split_words(line())) {
      const std::optional<long> number = parse_integer(word);
      require(number.has_value());
      numbers.push_back(number.value_or(0));
    }
    require(numbers.size() == count);
    return numbers;
  }

  /// A dense column counts its values, and a run counts the words that they would take in a binary file.
  std::vector<double> values(long words, bool is_dense) override {
    const long count = is_double_ && !is_dense ? words / 2 : words;
    std::vector<double> numbers;
    while (std::ssize(numbers) < count) {
      const std::string_view text = line();
      for (std::size_t start = 0; start < text.size() && !trimmed(text.substr(start)).empty();
           start += width_) {
        const std::optional<double> number = parse_number(trimmed(text.substr(start, width_)));
        require(number.has_value());
        numbers.push_back(number.value_or(0));
      }
    }
    require(std::ssize(numbers) == count);
    return numbers;
  }

  void end_matrix() override { line(); }

  [[nodiscard]] Source place() const override { return {file_.string(), number_}; }

 private:
  bool is_at_end() {
    for (; trimmed(waiting_).empty() && !rest_.empty(); ++number_) waiting_ = take_line(rest_);
    return trimmed(waiting_).empty();
  }
  std::string_view line() {
    require(!is_at_end());
    return std::exchange(waiting_, {});
  }

  std::string_view rest_;
  /// A line that was taken from the text, and not yet used.
  std::string_view waiting_;
  Path file_;
  int number_ = 0;
  long width_ = 16;
  bool is_double_ = false;
};

/// The real and the imaginary entries.
std::array<Triplets, 2> read_columns(Records& records, const MatrixHeader& header) {
  constexpr long packed_rows = 65536;
  const bool is_big = header.rows < 0 || header.rows >= packed_rows;
  const long parts = header.type > 2 ? 2 : 1;
  std::array<Triplets, 2> entries;
  while (true) {
    const auto [column, first_row, words] = records.column();
    if (column > header.columns) {
      records.end_matrix();
      return entries;
    }
    const auto add_run = [&, j = column - 1](long row, const std::vector<double>& values) {
      records.require(j >= 0 && row >= 1 && row - 1 + std::ssize(values) / parts <= std::abs(header.rows) &&
                      std::ssize(values) % parts == 0);
      for (long k = 0; k < std::ssize(values); ++k) {
        records.require(std::isfinite(values[k]));
        if (values[k] != 0) entries[k % parts].push_back(triplet(row - 1 + k / parts, j, values[k]));
      }
    };
    if (first_row != 0) add_run(first_row, records.values(words, true));
    for (long left = first_row == 0 ? words : 0; left > 0;) {
      const std::vector<long> run = records.integers(is_big ? 2 : 1);
      const long length = (is_big ? run[0] : run[0] / packed_rows) - 1;
      records.require(length > 0);
      add_run(is_big ? run[1] : run[0] % packed_rows, records.values(length, false));
      left -= length + std::ssize(run);
    }
  }
}

/// Some programs write one triangle of a symmetric matrix.
void mirror_triangle(Triplets& entries) {
  const auto is_below = [](const Triplet& entry) { return entry.row() > entry.col(); };
  const auto is_above = [](const Triplet& entry) { return entry.row() < entry.col(); };
  if (std::ranges::any_of(entries, is_below) && std::ranges::any_of(entries, is_above)) return;
  for (const Triplet& entry : Triplets(entries)) {
    if (entry.row() != entry.col()) entries.emplace_back(entry.col(), entry.row(), entry.value());
  }
}

std::vector<NastranMatrix> read_matrices(Records& records) {
  std::vector<NastranMatrix> matrices;
  while (const std::optional<MatrixHeader> header = records.header()) {
    const long rows = std::abs(header->rows);
    records.require(header->columns >= 0 && header->type >= 1 && header->type <= 4);
    limits::matrix_rows.check(std::max(rows, header->columns), records.place());
    std::array<Triplets, 2> entries = read_columns(records, *header);
    const bool is_diagonal = header->form == 3 && header->columns == 1;
    for (Triplets& part : entries) {
      if (header->form == 6 && rows == header->columns) mirror_triangle(part);
      for (Triplet& entry : part)
        entry = {entry.row(), is_diagonal ? entry.row() : entry.col(), entry.value()};
    }
    const long columns = is_diagonal ? rows : header->columns;
    matrices.push_back(
        {header->name, {rows, columns, std::move(entries[0])}, {rows, columns, std::move(entries[1])}});
  }
  return matrices;
}

}  // namespace

std::vector<NastranMatrix> parse_binary_op4(std::string_view bytes, const Path& file) {
  // The first record is a header of six words.
  for (const std::size_t word : {4, 8}) {
    for (const bool is_swapped : {false, true}) {
      std::string length(4, '\0');
      length[is_swapped ? 3 : 0] = static_cast<char>(6 * word);
      if (!bytes.starts_with(length)) continue;
      BinaryRecords records(bytes, file, is_swapped, word);
      return read_matrices(records);
    }
  }
  return {};
}

std::vector<NastranMatrix> parse_text_op4(std::string_view text, const Path& file) {
  TextRecords records(text, file);
  return records.starts_with_header() ? read_matrices(records) : std::vector<NastranMatrix>{};
}

}  // namespace flextune::io
