#pragma once

#include "io/model_file/draft.hpp"
#include "io/tables/measurement_table.hpp"

namespace flextune::io {

/// Reads each `[[test]]` with its data, and then the `data` files, each as a test with no options.
void read_tests(const Table& root, const Document& document, const std::vector<Path>& data, Draft& draft);

/// The sensors and the one test of data files that come without a model: every channel is a sensor of its own
/// name, and of the kinds that a universal file holds, the first of `kinds` is taken. `inputs` names the
/// columns that drove a record, beside those that are called or measured as forces and bases.
Draft read_bare_test(const std::vector<Path>& files, const std::vector<TestKind>& kinds,
                     const std::vector<std::string>& inputs = {});

/// [low, high], in Hz.
Band read_band(const Value& value);

}  // namespace flextune::io
