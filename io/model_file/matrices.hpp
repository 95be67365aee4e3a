#pragma once

#include "io/model_file/draft.hpp"

namespace flextune::io {

/// The tables `matrices`: another solver's models, from Matrix Market, OP4 or DMIG files.
void read_matrices(const Table& root, Draft& draft);

}  // namespace flextune::io
