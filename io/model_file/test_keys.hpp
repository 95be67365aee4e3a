// The keys of a [[test]] that say what drove the structure.
#pragma once

#include "io/model_file/draft.hpp"
#include "io/tables/test_setup.hpp"

namespace flextune::io {

/// The bases to which something is attached.
std::vector<std::string> attached_bases(const Model& model);

/// Reads those that a test of this kind may have. `setup.sensor` must be set, and `known` holds the names
/// that it can find.
void read_excitation(const Table& table, TestKind kind, const std::vector<std::string>& known,
                     const Draft& draft, TestSetup& setup);

/// Throws if an input moves a base to which nothing is attached.
void check_bases(const Test& test, const Model& model);

}  // namespace flextune::io
