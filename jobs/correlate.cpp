#include "jobs/correlate.hpp"

#include <algorithm>

#include "jobs/fitting/pair_results.hpp"
#include "jobs/fitting/signal_results.hpp"

namespace flextune::jobs {
namespace {

void say_mac_matrix(Job& job, const updating::Correlation& correlation) {
  constexpr Index widest = 16;
  const MatrixXd& mac = correlation.mac;
  if (mac.cols() > widest || mac.isZero(0)) return;
  std::vector<std::vector<std::string>> rows{{"MAC %"}};
  for (const double hz : correlation.model_hz) rows[0].push_back(fmt::format("{:.3g}", hz));
  for (Index i = 0; i < mac.rows(); ++i) {
    rows.push_back({fmt::format("{:.4g} Hz", correlation.pairs[i].measured_hz)});
    for (const double value : mac.row(i))
      rows.back().push_back(value < 0.005 ? "." : fmt::format("{:.0f}", 100 * value));
  }
  job.say("");
  job.say_table(rows);
}

void say_worst_sensors(Job& job, const updating::Correlation& correlation) {
  std::vector<std::pair<double, Index>> sensors;
  for (const auto& [sensor, comac] : correlation.comac) sensors.emplace_back(comac, sensor);
  std::ranges::sort(sensors);
  sensors.resize(std::min<std::size_t>(sensors.size(), 3));
  std::string list;
  for (const auto& [comac, sensor] : sensors) {
    list += fmt::format("{}{} {:.3f}", list.empty() ? "" : ", ", job.model().sensors[sensor].name, comac);
  }
  if (!list.empty()) job.say("\nlowest COMAC: {}", list);
}

}  // namespace

Outcome correlate(const Request& request) {
  Job job(request);
  require_tests(job.model());
  const TestBench bench(job.model(), job.model().tests, job.p());
  job.result()["pairs"] = Json::Array{};
  for (std::size_t k = 0; k < bench.size(); ++k) {
    if (k > 0) job.say("");
    if (!std::holds_alternative<ModalTest>(bench.test(k).data)) {
      report_signals(job, bench, k, job.p());
      continue;
    }
    const updating::Correlation correlation =
        report_pairs(job, bench, k, job.p(), {updating::tolerant_criterion()});
    say_mac_matrix(job, correlation);
    say_worst_sensors(job, correlation);
  }
  bench.warn_of_truncation(job, job.p());
  return job.finish();
}

}  // namespace flextune::jobs
