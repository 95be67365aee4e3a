#pragma once

#include <string>
#include <vector>

#include "model/algebra.hpp"

namespace flextune::io {

/// A header and rows of numbers, as comma-separated text. NaN becomes an empty cell. A name that a
/// spreadsheet would take for a formula gets a leading apostrophe, which our own reader takes off again.
std::string csv_text(const std::vector<std::string>& names, const MatrixXd& rows);

}  // namespace flextune::io
