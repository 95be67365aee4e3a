#include "jobs/structure.hpp"

#include <cmath>

#include "fem/ritz_basis.hpp"
#include "fem/sparse_modes.hpp"
#include "jobs/cache.hpp"

namespace flextune::jobs {

Structure build_structure(const Model& model, const VectorXd& p, const fem::ReductionOptions& options,
                          const std::vector<Index>& varied) {
  std::vector<ReducedPanel> panels;
  panels.reserve(model.panels.size());
  for (const Panel& panel : model.panels)
    panels.push_back(cached_reduction(fem::plan_reduction(model, panel, p, options)));
  Structure structure{.linear = std::make_shared<LinearModel>(model, std::move(panels), p),
                      .is_exact = model.panels.empty()};
  const LinearSystem& whole = structure.linear->system();
  if (whole.size() == 0)
    throw InputError(model.source, "nothing in the model can move; free some of a body's 'dofs'");
  structure.system = {structure.linear, &whole};
  if (options.modes_of_interest == 0 || whole.size() <= 120 + 4 * Index{options.modes_of_interest})
    return structure;
  try {
    structure.basis = fem::ritz_basis(whole, p, options.modes_of_interest, varied);
  } catch (const fem::NotDefinite&) {
    throw unphysical(model);
  }
  structure.system = std::make_shared<LinearSystem>(whole.projected(*structure.basis));
  structure.is_exact = false;
  return structure;
}

void warn_of_truncation(Job& job, const Structure& structure, const VectorXd& p, double highest_hz) {
  for (std::size_t k = 0; k < job.model().panels.size(); ++k) {
    const Panel& panel = job.model().panels[k];
    const ReducedPanel& reduced = structure.linear->panels()[k];
    const Index last = ReducedPanel::rigid_size + reduced.normal_modes - 1;
    const auto factors = shell::factors(panel.material, panel.thickness);
    Vector2d stiffness_and_mass = Vector2d::Zero();
    for (int term = 0; term < shell::term_count; ++term) {
      stiffness_and_mass[shell::is_mass(term) ? 1 : 0] +=
          factors[term].at(p) * reduced.terms[term](last, last);
    }
    const double kept_hz = std::sqrt(stiffness_and_mass[0] / stiffness_and_mass[1]) / two_pi;
    if (kept_hz >= 1.5 * highest_hz) continue;
    job.warn(
        fmt::format("'{}' keeps its modes up to {:.4g} Hz, which is too near {:.4g} Hz; raise its 'modes'",
                    panel.name, kept_hz, highest_hz));
  }
}

InputError unphysical(const Model& model) {
  return {
      model.source,
      "some motion of the model has negative mass or stiffness, or neither of them; check the inertias, and "
      "that every part is attached or has mass"};
}

}  // namespace flextune::jobs
