#include "model/model.hpp"

#include <cmath>

namespace flextune {

std::vector<double> Simulation::output_times() const {
  // The allowance keeps rounding in the quotient from adding a last step of no length.
  const auto steps = std::max<Index>(1, std::lround(std::ceil(duration / output_step - 1e-6)));
  std::vector<double> times(steps + 1, duration);
  for (Index k = 0; k < steps; ++k) times[k] = static_cast<double>(k) * output_step;
  return times;
}

}  // namespace flextune
