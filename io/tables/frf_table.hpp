// A table with a row for each frequency of a set of responses.
#pragma once

#include "io/tables/test_setup.hpp"

namespace flextune::io {

/// The rows may come in any order. Those outside the band, and responses with nothing in it, are left out.
FrfTest frf_test(MeasurementTable& table, const TestSetup& setup);

/// `NAME@INPUT`; or `NAME`, for a ratio of sensors or an input of unknown place, if there is only one input.
std::string response_name(const FrfTest& test, const MeasuredResponse& response,
                          const std::vector<std::string>& sensors);

/// As comma-separated text, which `frf_test` reads again.
std::string frf_table_text(const FrfTest& test, const std::vector<std::string>& sensors);

}  // namespace flextune::io
