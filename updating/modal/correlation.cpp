#include "updating/modal/correlation.hpp"

#include <algorithm>
#include <cmath>

#include "updating/modal/shape_residual.hpp"

namespace flextune::updating {
namespace {

Partners pair_all(const Test& test, const LinearSystem& system, const ModelModes& model,
                  const ModalCriterion& criterion, const std::vector<Index>& spurious) {
  const std::vector<MeasuredMode>& measured = std::get<ModalTest>(test.data).modes;
  Partners partners(measured.size());
  std::vector<Index> taken;
  const auto assign = [&](const std::vector<ObservedMode>& modes, const ModalCriterion& rule) {
    const Partners found = pair_modes(modes, model, rule, taken);
    for (std::size_t i = 0; i < modes.size(); ++i) {
      if (!found[i] || std::ranges::count(spurious, modes[i].index) > 0) continue;
      partners[modes[i].index] = found[i];
      taken.push_back(found[i].value_or(0));
    }
  };
  assign(observe(test, system, true), criterion);
  std::vector<ObservedMode> unused = observe(test, system, false);
  std::erase_if(unused, [&](const ObservedMode& mode) { return measured[mode.index].used; });
  assign(unused, criterion.pairing == ModalCriterion::Pairing::by_order ? criterion : tolerant_criterion());
  return partners;
}

ModePair::Partner describe(const ObservedMode& mode, const ModelModes& model, Index k) {
  const double frequency = mode.frequency_of(model[k]);
  ModePair::Partner partner{model.indices[k], frequency / two_pi, model[k].damping_ratio,
                            100 * (frequency / mode.frequency - 1)};
  if (!mode.has_shape()) return partner;
  const std::vector<Index> cluster = model.cluster(k);
  partner.mac =
      std::max(0.0, 1 - ShapeResidual(mode, mode.seen(model.readings(Eigen::all, cluster))).squares());
  partner.is_in_cluster = cluster.size() > 1;
  return partner;
}

/// (sum of |a b|)^2 / (sum of |a|^2 times sum of |b|^2) over the pairs, with every shape of length 1.
std::map<Index, double> coordinate_mac(const std::vector<ObservedMode>& observed, const ModelModes& model,
                                       const Partners& partners) {
  std::map<Index, Vector3d> sums;
  for (const ObservedMode& mode : observed) {
    const std::optional<Index>& partner = partners[mode.index];
    if (!partner || !mode.has_shape()) continue;
    const VectorXd computed = mode.seen(model.readings.col(*partner)).normalized().cwiseAbs();
    for (Index k = 0; k < computed.size(); ++k) {
      const double a = std::abs(mode.shape[k]);
      sums.try_emplace(mode.sensors[k], Vector3d::Zero()).first->second +=
          Vector3d(a * computed[k], a * a, computed[k] * computed[k]);
    }
  }
  std::map<Index, double> comac;
  for (const auto& [sensor, sum] : sums) {
    if (sum[1] * sum[2] > 0) comac[sensor] = sum[0] * sum[0] / (sum[1] * sum[2]);
  }
  return comac;
}

}  // namespace

ModalCriterion tolerant_criterion() {
  return {
      .frequency_sd = 0.1, .takes_stated_sd = false, .outlier_limit = 10, .frequency_gate = std::log(3.0)};
}

std::optional<Correlation> correlate(const LinearSystem& system, const VectorXd& p, const Test& test,
                                     const ModalCriterion& criterion, const std::vector<Index>& spurious) {
  std::optional<ModalSolution> solution = solve_modes(system, p);
  if (!solution) return std::nullopt;
  const ModelModes model(std::move(*solution));
  const std::vector<ObservedMode> observed = observe(test, system, false);
  const Partners partners = pair_all(test, system, model, criterion, spurious);

  Correlation result{.comac = coordinate_mac(observed, model, partners)};
  double highest = 0;
  for (const ObservedMode& mode : observed) {
    const MeasuredMode& measured = std::get<ModalTest>(test.data).modes[mode.index];
    ModePair& pair =
        result.pairs.emplace_back(ModePair{measured.frequency_hz, measured.damping_ratio, measured.used});
    const std::optional<Index>& partner = partners[mode.index];
    if (partner) pair.partner = describe(mode, model, *partner);
    highest = std::max(highest, partner ? model[*partner].frequency : mode.frequency);
  }
  for (Index k = 0; k < model.size() && model[k].frequency <= 1.25 * highest; ++k) {
    result.model_modes.push_back(model.indices[k]);
    result.model_hz.push_back(model[k].frequency_hz());
    if (model[k].frequency <= highest && std::ranges::count(partners, std::optional(k)) == 0)
      result.missed.push_back(k);
  }
  result.mac = MatrixXd::Zero(std::ssize(observed), std::ssize(result.model_modes));
  for (const ObservedMode& mode : observed) {
    const MatrixXcd shapes = mode.seen(model.readings);
    for (Index k = 0; k < result.mac.cols(); ++k) result.mac(mode.index, k) = mac(mode.shape, shapes.col(k));
  }
  return result;
}

}  // namespace flextune::updating
