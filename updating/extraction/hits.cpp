#include "updating/extraction/hits.hpp"

#include <algorithm>

namespace flextune::extraction {
namespace {

/// Where a force passes a tenth of its peak after a long pause. None unless the forces are short blows.
std::vector<Index> triggers_of(const MatrixXd& forces) {
  VectorXd level = VectorXd::Zero(forces.rows());
  for (Index k = 0; k < forces.cols(); ++k) {
    const VectorXd size = (forces.col(k).array() - forces.col(k).mean()).abs();
    if (size.maxCoeff() > 0) level = level.cwiseMax(size / size.maxCoeff());
  }
  std::vector<Index> loud;
  for (Index k = 0; k < level.size(); ++k) {
    if (level[k] > 0.1) loud.push_back(k);
  }
  if (loud.empty() || std::ssize(loud) > level.size() / 20) return {};
  Index longest = level.size() - loud.back();
  for (std::size_t k = 1; k < loud.size(); ++k) longest = std::max(longest, loud[k] - loud[k - 1]);
  std::vector<Index> triggers{loud[0]};
  for (std::size_t k = 1; k < loud.size(); ++k) {
    if (loud[k] - loud[k - 1] > longest / 4) triggers.push_back(loud[k]);
  }
  // A blow too near the end only ends the one before it.
  if (level.size() - triggers.back() > longest / 4) triggers.push_back(level.size());
  return triggers;
}

double motion_in(const MatrixXd& readings) { return (readings.rowwise() - readings.colwise().mean()).norm(); }

std::vector<Samples> hits_in(const Samples& record) {
  const std::vector<Index> triggers = triggers_of(record.inputs);
  if (triggers.size() < 3) return {record};
  const Index lead = (triggers[1] - triggers[0]) / 100 + 4;
  std::vector<Samples> hits;
  for (std::size_t k = 0; k + 1 < triggers.size(); ++k) {
    const Index first = std::max<Index>(triggers[k] - lead, 0);
    const Index count = triggers[k + 1] - lead - first;
    if (count < 64) return {record};
    const MatrixXd readings = record.readings.middleRows(first, count);
    if (motion_in(readings.bottomRows(count / 10)) > 0.25 * motion_in(readings.topRows(count / 10)))
      return {record};
    hits.push_back({record.times.segment(first, count), record.inputs.middleRows(first, count), readings});
  }
  return hits;
}

}  // namespace

RecordTest split_at_hits(const RecordTest& test) {
  if (test.inputs.empty() || !std::ranges::all_of(test.inputs, may_be_force)) return test;
  RecordTest split{test.inputs, test.sensors};
  for (const Samples& record : test.records)
    std::ranges::move(hits_in(record), std::back_inserter(split.records));
  return split;
}

}  // namespace flextune::extraction
