#include "jobs/fitting/pair_results.hpp"

#include <algorithm>

#include "jobs/report/pair_figures.hpp"
#include "updating/modal/modal_residuals.hpp"

namespace flextune::jobs {
namespace {

using updating::Correlation;
using updating::ModePair;
using updating::Outlier;

/// A mode whose frequency and shape both lie over three deviations out has no true partner.
std::vector<Index> spurious_modes(const std::vector<Outlier>& outliers) {
  std::vector<Index> spurious;
  for (const Outlier& frequency : outliers) {
    const auto is_its_shape = [&](const Outlier& shape) {
      return shape.block.item == frequency.block.item && shape.block.kind == updating::shape_kind &&
             shape.squares > 9;
    };
    if (frequency.block.kind == updating::frequency_kind && frequency.squares > 9 &&
        std::ranges::any_of(outliers, is_its_shape)) {
      spurious.push_back(frequency.block.item);
    }
  }
  return spurious;
}

Json describe(const ModePair& pair, std::size_t test) {
  Json entry = Json::Object{{"test", test},    {"measured_hz", pair.measured_hz},
                            {"model_hz", {}},  {"error_percent", {}},
                            {"mac", {}},       {"used", pair.used && pair.partner.has_value()},
                            {"model_mode", {}}};
  if (pair.measured_damping_ratio) entry["measured_damping_ratio"] = pair.measured_damping_ratio;
  if (const auto& partner = pair.partner) {
    entry["model_hz"] = partner->frequency_hz;
    entry["error_percent"] = partner->error_percent;
    entry["mac"] = partner->mac;
    entry["model_mode"] = partner->mode + 1;
    entry["model_damping_ratio"] = partner->damping_ratio;
    entry["in_cluster"] = partner->is_in_cluster;
  }
  return entry;
}

std::vector<std::string> table_row(const ModePair& pair, std::size_t number, bool has_damping) {
  const auto percent = [](std::optional<double> ratio) {
    return ratio ? fmt::format("{:.2f}", 100 * *ratio + 0.0) : "-";
  };
  std::vector<std::string> row{std::to_string(number), fmt::format("{:#.5g}", pair.measured_hz), "-", "-",
                               "-"};
  if (const auto& partner = pair.partner) {
    row[2] = fmt::format("{:#.5g}", partner->frequency_hz);
    row[3] = fmt::format("{:+.3f}", partner->error_percent);
    if (partner->mac) row[4] = fmt::format("{:.4f}", *partner->mac);
  }
  if (has_damping) {
    row.push_back(percent(pair.measured_damping_ratio));
    row.push_back(pair.partner ? percent(pair.partner->damping_ratio) : "-");
  }
  const char* note = pair.used ? "" : "predicted";
  row.emplace_back(pair.partner ? note : "unpaired");
  return row;
}

void say_pairs(Job& job, const Correlation& correlation, const std::string& heading) {
  const bool has_damping = std::ranges::any_of(
      correlation.pairs, [](const ModePair& pair) { return pair.measured_damping_ratio.has_value(); });
  std::vector<std::vector<std::string>> rows{{"mode", heading, "model Hz", "error %", "MAC"}};
  if (has_damping) rows[0].insert(rows[0].end(), {"damping %", "model %"});
  for (const ModePair& pair : correlation.pairs) rows.push_back(table_row(pair, rows.size(), has_damping));
  job.say_table(rows);
  std::string missed;
  for (const Index k : correlation.missed)
    missed += fmt::format("{}{:.5g}", missed.empty() ? "" : ", ", correlation.model_hz[k]);
  if (!missed.empty()) job.say("modes of the model that the test does not have: {} Hz", missed);
}

void warn_of_left_out(Job& job, const Test& test, const Correlation& correlation,
                      const std::vector<Outlier>& outliers) {
  const auto warn = [&](Index mode, const std::string& what) {
    job.warn(fmt::format("{}: mode {}, at {:.5g} Hz, {}", test.source.file, mode + 1,
                         correlation.pairs[mode].measured_hz, what));
  };
  for (Index mode = 0; mode < std::ssize(correlation.pairs); ++mode) {
    if (!correlation.pairs[mode].partner) warn(mode, "is like no mode of the model, and was left out");
  }
  constexpr std::array<const char*, 3> kinds{"frequency", "damping ratio", "shape"};
  for (const auto& [block, squares] : outliers) {
    if (!correlation.pairs[block.item].partner) continue;
    warn(block.item, fmt::format("has a {} that disagrees with the rest, and was given next to no weight",
                                 kinds.at(block.kind)));
  }
}

}  // namespace

Correlation report_pairs(Job& job, const TestBench& bench, std::size_t k, const VectorXd& p,
                         const PairReport& report) {
  const Test& test = bench.test(k);
  std::optional<Correlation> found =
      updating::correlate(*bench.structure(k).system, with_settings(p, test.set), test, report.criterion,
                          spurious_modes(report.outliers));
  if (!found) throw unphysical(job.model());
  for (const ModePair& pair : found->pairs) job.result()["pairs"].push_back(describe(pair, k));

  Json& entry = bench.add_entry(job, k);
  entry["model_hz"] = found->model_hz;
  entry["mac"] = Json::rows(found->mac);
  entry["comac"] = Json::Object{};
  for (const auto& [sensor, value] : found->comac) entry["comac"][job.model().sensors[sensor].name] = value;
  entry["missed_hz"] = Json::Array{};
  for (const Index mode : found->missed) entry["missed_hz"].push_back(found->model_hz[mode]);

  say_pairs(job, *found, report.heading);
  std::optional<Correlation> before;
  if (report.first != nullptr) {
    before = updating::correlate(*report.first->structure(k).system, with_settings(job.p(), test.set), test,
                                 updating::tolerant_criterion());
  }
  show_pairs(job, bench, k, p, *found, before);
  warn_of_left_out(job, test, *found, report.outliers);
  return std::move(*found);
}

}  // namespace flextune::jobs
