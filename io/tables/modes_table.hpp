// A table with a row for each mode.
#pragma once

#include "io/tables/measurement_table.hpp"
#include "model/measurements.hpp"

namespace flextune::io {

/// Every channel of the table is one of `sensors`.
ModalTest modal_test(const MeasurementTable& table, const std::vector<std::string>& sensors,
                     Warnings& warnings);

std::string modes_table_text(const std::vector<MeasuredMode>& modes, const std::vector<std::string>& sensors);

}  // namespace flextune::io
