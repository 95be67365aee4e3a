// A table whose columns have been understood.
#pragma once

#include <map>
#include <optional>

#include "io/tables/data_table.hpp"
#include "io/tables/header_words.hpp"

namespace flextune::io {

struct TableOptions {
  /// The names that channels may have. If there is no list, every column is a channel of its own name.
  std::optional<std::vector<std::string>> channels{};
  /// For a channel, or for a role such as `frequency_hz`, the file's own header; or two, of the real and the
  /// imaginary part, or of the magnitude and the phase.
  std::map<std::string, std::vector<std::string>> columns{};
  std::string encoding{};
};

/// One sensor's or input's columns, in SI. A value is NaN where nothing was measured.
struct TableChannel {
  enum class Form : std::uint8_t { real, complex, amplitude };

  std::string name{};
  /// What follows an `@` in the header: the sensor at which the force was applied.
  std::string input{};
  Form form = Form::real;
  VectorXcd values{};
  std::optional<VectorXd> coherence{};
  std::vector<std::string> headers{};
};

struct MeasurementTable {
  DataTable data{};
  /// In Hz, in seconds, or as ratios.
  std::map<Role, VectorXd> roles{};
  std::vector<TableChannel> channels{};
  Warnings warnings{};

  /// The entry of a role's column, if there is one.
  [[nodiscard]] std::optional<double> entry(Role role, Index row) const;
  /// A role's column, which must be there and be full. `name` is its usual header.
  [[nodiscard]] const VectorXd& full_column(Role role, const std::string& name) const;
};

MeasurementTable read_measurement_table(const Path& file, const TableOptions& options);

}  // namespace flextune::io
