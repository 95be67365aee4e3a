#pragma once

#include "model/progress.hpp"
#include "updating/local_fit.hpp"

namespace flextune::updating {

struct Work {
  int starts = 0;
  long iterations = 0;
  long evaluations = 0;

  Work& operator+=(const Work& other) {
    starts += other.starts;
    iterations += other.iterations;
    evaluations += other.evaluations;
    return *this;
  }
};

/// Makes the local fits of one estimate, counts their work, and reports progress. Once that has said to stop,
/// each fit ends where it is. It refers to the space.
class Fitter {
 public:
  Fitter(const ParameterSpace& space, Progress progress) : space_(&space), progress_(std::move(progress)) {}

  LocalFit fit(const Misfit& misfit, const VectorXd& start, const LocalFitOptions& options = {});
  LocalFit fit_by_move_limits(const Misfit& misfit, const VectorXd& start);
  /// Counts a start, which comes when this share of the search is done.
  void begin_start(double share);

  [[nodiscard]] const ParameterSpace& space() const { return *space_; }
  [[nodiscard]] const Work& work() const { return work_; }
  [[nodiscard]] bool is_stopped() const { return is_stopped_; }

 private:
  bool keep_going();
  LocalFit counted(LocalFit fit);

  const ParameterSpace* space_;
  Progress progress_;
  Work work_;
  double share_ = 0;
  bool is_stopped_ = false;
};

}  // namespace flextune::updating
