// A table with a row for each mode.
#pragma once

#include "io/tables/test_setup.hpp"

namespace flextune::io {

ModalTest modal_test(MeasurementTable& table, const SensorLookup& sensor);

std::string modes_table_text(const std::vector<MeasuredMode>& modes, const std::vector<std::string>& sensors);

}  // namespace flextune::io
