#include "io/tables/csv_writer.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iterator>

namespace flextune::io {
namespace {

std::string header_cell(std::string name) {
  if (name.find_first_of("=+-@") == 0) name.insert(name.begin(), '\'');
  if (name.find_first_of(",;\"\t\r\n") == std::string::npos) return name;
  std::string quoted = "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::string csv_text(const std::vector<std::string>& names, const MatrixXd& rows) {
  std::string text;
  for (const std::string& name : names) text += header_cell(name) + (&name == &names.back() ? '\n' : ',');
  for (Index i = 0; i < rows.rows(); ++i) {
    for (Index j = 0; j < rows.cols(); ++j) {
      if (std::isfinite(rows(i, j))) fmt::format_to(std::back_inserter(text), "{:.15g}", rows(i, j) + 0.0);
      text += j + 1 == rows.cols() ? '\n' : ',';
    }
  }
  return text;
}

}  // namespace flextune::io
