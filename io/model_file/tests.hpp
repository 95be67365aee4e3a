#pragma once

#include "io/model_file/draft.hpp"

namespace flextune::io {

/// Reads each `[[test]]` with its data, and then the `data` files, each as a test with no options.
void read_tests(const Table& root, const Document& document, const std::vector<Path>& data, Draft& draft);

/// [low, high], in Hz.
Band read_band(const Value& value);

}  // namespace flextune::io
