// A universal file's measurements, as the rows and channels of a test.
#pragma once

#include "io/tables/measurement_table.hpp"
#include "io/universal/universal_file.hpp"

namespace flextune::io::universal {

/// The kinds of test that it has data for: of modes, responses and records, in this order.
std::vector<TestKind> kinds_in(const File& file);

/// A channel is named by `options.columns`, by its entity if that is one of `options.channels`, or else by
/// its node and direction. Its values are along that name's direction, so `12Z-` becomes `12Z` with the other
/// sign. Shapes are along the nodes' own axes if `has_local_shapes`; by default, in set 55 and not in 2414.
MeasurementTable measurement_table(const File& file, TestKind kind, const TableOptions& options,
                                   std::optional<bool> has_local_shapes = {});

}  // namespace flextune::io::universal
