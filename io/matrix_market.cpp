#include "io/matrix_market.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "io/text/number.hpp"
#include "io/text/strings.hpp"
#include "model/input_error.hpp"

namespace flextune::io {
namespace {

class MatrixMarketReader {
 public:
  MatrixMarketReader(const Path& file, std::string_view text) : source_{file.string()}, rest_(text) {
    const std::string banner = lower_case(next_line());
    const auto words = split_words(banner);
    if (words.size() != 5 || !words[0].ends_with("matrixmarket") || words[1] != "matrix" ||
        (words[2] != "coordinate" && words[2] != "array")) {
      fail("a Matrix Market file starts with a line like '%%MatrixMarket matrix coordinate real symmetric'");
    }
    if (words[3] != "real" && words[3] != "integer" && words[3] != "double") {
      fail(fmt::format("the entries are '{}'; export a real matrix", words[3]));
    }
    if (words[4] != "general" && words[4] != "symmetric") {
      fail(fmt::format("the matrix is '{}'; it must be symmetric", words[4]));
    }
    is_dense_ = words[2] == "array";
    is_triangle_ = words[4] == "symmetric";
  }

  MatrixEntries read() {
    const auto sizes = next_words();
    if (sizes.size() != (is_dense_ ? 2 : 3)) fail("expected the numbers of rows, of columns and of entries");
    limits::matrix_rows.check(parse_integer(sizes[0]).value_or(0), source_);
    size_ = integer(sizes[0], 1, limits::matrix_rows.most);
    if (parse_integer(sizes[1]) != size_) fail("the matrix must be square");
    const long whole = is_triangle_ ? size_ * (size_ + 1) / 2 : size_ * size_;
    const long declared = is_dense_ ? whole : integer(sizes[2], 0, std::numeric_limits<long>::max());
    long found = 0;
    for (auto words = next_words(); !words.empty(); words = next_words()) {
      found += is_dense_ ? std::ssize(words) : 1;
      if (found <= declared) is_dense_ ? add_dense(words) : add_sparse(words);
    }
    source_.line = 0;
    if (found != declared)
      fail(fmt::format("declares {} entries but has {}; export it again", declared, found));
    if (is_triangle_ && has_upper_ && has_lower_) {
      fail("is declared symmetric but has entries on both sides of the diagonal; declare it 'general'");
    }
    return {size_, size_, std::move(entries_)};
  }

 private:
  [[noreturn]] void fail(const std::string& message) const { throw InputError(source_, message); }

  /// The next one that is not blank, or nothing at the end.
  std::string_view next_line() {
    std::string_view line;
    for (; line.empty() && !rest_.empty(); ++source_.line) line = trimmed(take_line(rest_));
    return line;
  }

  std::vector<std::string_view> next_words() {
    std::string_view line = next_line();
    while (line.starts_with('%')) line = next_line();
    return split_words(line);
  }

  [[nodiscard]] long integer(std::string_view word, long least, long most) const {
    const std::optional<long> value = parse_integer(word);
    if (!value || *value < least || *value > most) {
      fail(fmt::format("'{}' must be a whole number from {} to {}", word, least, most));
    }
    return *value;
  }

  void add(long row, long column, std::string_view word) {
    const std::optional<double> value = parse_number(word);
    if (!value) fail(fmt::format("'{}' is not a number; write it like 1.5e3", word));
    if (*value == 0) return;
    has_upper_ = has_upper_ || row < column;
    has_lower_ = has_lower_ || row > column;
    entries_.push_back(triplet(row, column, *value));
    if (is_triangle_ && row != column)
      entries_.emplace_back(entries_.back().col(), entries_.back().row(), *value);
  }

  void add_sparse(const std::vector<std::string_view>& words) {
    if (words.size() != 3) fail("expected a row, a column and a value");
    add(integer(words[0], 1, size_) - 1, integer(words[1], 1, size_) - 1, words[2]);
  }

  void add_dense(const std::vector<std::string_view>& words) {
    for (const std::string_view word : words) {
      add(row_, column_, word);
      if (++row_ < size_) continue;
      ++column_;
      row_ = is_triangle_ ? column_ : 0;
    }
  }

  Source source_;
  std::string_view rest_;
  bool is_dense_ = false;
  bool is_triangle_ = false;
  bool has_upper_ = false;
  bool has_lower_ = false;
  long size_ = 0;
  long row_ = 0;
  long column_ = 0;
  Triplets entries_;
};

}  // namespace

MatrixEntries read_matrix_market(const Path& file) {
  return MatrixMarketReader(file, read_text(file)).read();
}

std::string matrix_market_text(const SparseMatrix& matrix) {
  std::string entries;
  long count = 0;
  for (Index column = 0; column < matrix.outerSize(); ++column) {
    for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) {
      if (entry.row() < column) continue;
      if (!std::isfinite(entry.value()))
        throw std::runtime_error("a matrix to be written is not finite; check the model's units");
      fmt::format_to(std::back_inserter(entries), "{} {} {}\n", entry.row() + 1, column + 1, entry.value());
      ++count;
    }
  }
  return fmt::format("%%MatrixMarket matrix coordinate real symmetric\n{} {} {}\n{}", matrix.rows(),
                     matrix.cols(), count, entries);
}

}  // namespace flextune::io
