#pragma once

#include <string>

#include "io/matrix_entries.hpp"
#include "io/text/text_file.hpp"

namespace flextune::io {

/// A square matrix of real or integer entries: coordinate or array, stored whole or as one triangle.
MatrixEntries read_matrix_market(const Path& file);

/// The lower triangle of a symmetric matrix, in coordinate form.
std::string matrix_market_text(const SparseMatrix& matrix);

}  // namespace flextune::io
