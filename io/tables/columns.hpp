// Tells what each column of a text table holds, by its header.
#pragma once

#include "io/tables/measurement_table.hpp"

namespace flextune::io {

MeasurementTable read_measurement_table(const Path& file, const TableOptions& options);

}  // namespace flextune::io
