#pragma once

#include "model/measurements.hpp"

namespace flextune::extraction {

/// Cuts each record that holds several hammer blows into one for each, provided that the motion dies away
/// between them. A double hit stays one blow. Other records stay as they are.
RecordTest split_at_hits(const RecordTest& test);

/// Whether an input is a force or, for all that is known, may be one.
inline bool may_be_force(const Input& input) { return input.force_at || input.base.empty(); }

}  // namespace flextune::extraction
