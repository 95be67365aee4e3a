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
  job.print(aligned(rows));
}

void say_worst_sensors(Job& job, const updating::Correlation& correlation) {
  std::vector<std::pair<double, Index>> sensors;
  sensors.reserve(correlation.comac.size());
  for (const auto& [sensor, comac] : correlation.comac) sensors.emplace_back(comac, sensor);
  std::ranges::sort(sensors);
  sensors.resize(std::min<std::size_t>(sensors.size(), 3));
  std::string list;
  for (const auto& [comac, sensor] : sensors) {
    list += fmt::format("{}{} {:.3f}", list.empty() ? "" : ", ", job.model().sensors[sensor].name, comac);
  }
  if (!list.empty()) job.print(fmt::format("\nlowest COMAC: {}\n", list));
}

/// The worst of one test's pairs, or of its channels.
std::string worst_of(const updating::Correlation& correlation) {
  double error = 0;
  double mac = 2;
  int paired = 0;
  for (const updating::ModePair& pair : correlation.pairs) {
    if (!pair.partner) continue;
    ++paired;
    error = std::max(error, std::abs(pair.partner->error_percent));
    mac = std::min(mac, pair.partner->mac.value_or(2));
  }
  return fmt::format("{} of {} modes are paired, with frequencies up to {:.2f} % off{}", paired,
                     correlation.pairs.size(), error,
                     mac > 1 ? "" : fmt::format(" and a MAC of {:.2f} or more", mac));
}

std::string worst_of(const Test& test, const std::vector<std::pair<Index, double>>& differences) {
  const double worst = std::ranges::max(differences, {}, &std::pair<Index, double>::second).second;
  return kind_of(test) == "frf" ? fmt::format("the responses have a FRAC of {:.2f} or more", 1 - worst)
                                : fmt::format("the signals differ by up to {:.0f} %", 100 * worst);
}

}  // namespace

Outcome correlate(const Request& request) {
  Job job(request);
  require_tests(job.model());
  const TestBench bench(job.model(), job.model().tests, job.p());
  bench.warn_of_radians(job);
  job.result()["pairs"] = Json::Array{};
  std::string verdict;
  for (std::size_t k = 0; k < bench.size(); ++k) {
    if (k > 0) job.say("");
    if (k > 0) verdict += "; ";
    if (!std::holds_alternative<ModalTest>(bench.test(k).data)) {
      verdict += worst_of(bench.test(k), report_signals(job, bench, k, job.p()));
      continue;
    }
    const updating::Correlation correlation =
        report_pairs(job, bench, k, job.p(), {updating::tolerant_criterion()});
    say_mac_matrix(job, correlation);
    say_worst_sensors(job, correlation);
    verdict += worst_of(correlation);
  }
  bench.warn_of_truncation(job, job.p());
  job.conclude(verdict);
  return job.finish();
}

}  // namespace flextune::jobs
