#include "jobs/mode_results.hpp"

#include "io/tables/modes_table.hpp"

namespace flextune::jobs {

VectorXcd scaled_to_peak(const VectorXcd& shape) {
  if (shape.isZero(0)) return shape;
  // Of entries that are equal but for rounding, the first is taken, so that the sign does not depend on it.
  const double largest = shape.cwiseAbs().maxCoeff();
  Index peak = 0;
  while (std::abs(shape[peak]) < (1 - 1e-9) * largest) ++peak;
  VectorXcd scaled = shape * (1.0 / shape[peak]);
  scaled[peak] = 1;
  return scaled;
}

std::vector<MeasuredMode> as_measured(const LinearSystem& system, const ModalSolution& solution) {
  std::vector<MeasuredMode> modes;
  const std::vector<int>& orders = system.sensor_orders;
  for (Index k = 0; k < std::ssize(solution.modes); ++k) {
    const Mode& mode = solution.modes[k];
    MeasuredMode measured{.frequency_hz = mode.frequency_hz(),
                          .damping_ratio = mode.damping_ratio,
                          .shape = solution.readings(k)};
    for (Index sensor = 0; sensor < std::ssize(orders); ++sensor) {
      measured.sensors.push_back(sensor);
      for (int order = 0; order < orders[sensor] && mode.frequency > 0; ++order)
        measured.shape[sensor] *= mode.pole;
    }
    measured.shape = scaled_to_peak(measured.shape);
    measured.is_complex = solution.is_damped || !measured.shape.imag().isZero(1e-12);
    modes.push_back(std::move(measured));
  }
  return modes;
}

void report_modes(Output& output, const std::vector<MeasuredMode>& modes,
                  const std::vector<std::string>& sensors, const std::string& table_name) {
  std::vector<std::vector<std::string>> rows{{"mode", "frequency Hz", "damping %", ""}};
  std::vector<MeasuredMode> oscillating;
  output.result()["modes"] = Json::Array{};
  for (const MeasuredMode& mode : modes) {
    const double damping = mode.damping_ratio.value_or(0);
    Json entry = Json::Object{
        {"frequency_hz", mode.frequency_hz}, {"damping_ratio", damping}, {"shape", Json::Object{}}};
    for (Index k = 0; k < mode.shape.size(); ++k) {
      entry["shape"][sensors[mode.sensors[k]]] =
          mode.is_complex ? Json(mode.shape[k]) : Json(mode.shape[k].real());
    }
    output.result()["modes"].push_back(std::move(entry));
    std::string note = damping >= 1 ? "overdamped" : "";
    if (mode.frequency_hz == 0) note = "rigid";
    if (note.empty()) oscillating.push_back(mode);
    rows.push_back({std::to_string(rows.size()), fmt::format("{:#.6g}", mode.frequency_hz),
                    fmt::format("{:.3f}", 100 * damping + 0.0), note});
  }
  output.say_table(rows);
  output.write(table_name, io::modes_table_text(oscillating, sensors));
}

}  // namespace flextune::jobs
