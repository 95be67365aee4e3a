#include "updating/fitter.hpp"

#include "updating/move_limits.hpp"

namespace flextune::updating {

LocalFit Fitter::fit(const Misfit& misfit, const VectorXd& start, const LocalFitOptions& options) {
  return counted(fit_locally(misfit, *space_, start, options, [this] { return keep_going(); }));
}

LocalFit Fitter::fit_by_move_limits(const Misfit& misfit, const VectorXd& start) {
  return counted(updating::fit_by_move_limits(misfit, *space_, start, [this] { return keep_going(); }));
}

void Fitter::begin_start(double share) {
  ++work_.starts;
  share_ = share;
}

bool Fitter::keep_going() {
  is_stopped_ = is_stopped_ || (progress_ && !progress_("fitting", share_));
  return !is_stopped_;
}

LocalFit Fitter::counted(LocalFit fit) {
  work_.iterations += fit.iterations();
  work_.evaluations += fit.evaluations;
  return fit;
}

}  // namespace flextune::updating
