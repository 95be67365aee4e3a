#pragma once

#include "io/model_file/draft.hpp"

namespace flextune::io {

/// Warns of numbers that seem to be in another unit than the rest. Any consistent set of units is right, so
/// it judges ratios.
void warn_of_unit_slips(Draft& draft);

}  // namespace flextune::io
