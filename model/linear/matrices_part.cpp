// Imported matrices. They have coordinates but no points.
#include <stdexcept>

#include "model/linear/linear_part.hpp"

namespace flextune {
namespace {

class LinearMatrices : public LinearPart {
 public:
  LinearMatrices(const Matrices& matrices, CoordinateRange range) : matrices_(&matrices), range_(range) {}

  void add_to(LinearSystem& system) const override {
    add(matrices_->mass, system.mass);
    add(matrices_->damping, system.damping);
    add(matrices_->stiffness, system.stiffness);
  }

  [[nodiscard]] ParametricMatrix motion(const Quantity3& /*point*/) const override {
    throw std::logic_error("matrices have no points");
  }

  [[nodiscard]] ParametricMatrix reading(const Sensor& sensor) const override {
    return range_.select(1, sensor.dof);
  }

 private:
  void add(const std::vector<ScaledMatrix>& terms, ParametricMatrix& sum) const {
    for (const auto& [factor, matrix] : terms)
      sum.add(range_.first, range_.first, ParametricMatrix(matrix), factor);
  }

  const Matrices* matrices_;
  CoordinateRange range_;
};

}  // namespace

std::unique_ptr<LinearPart> linear_matrices(const Matrices& matrices, CoordinateRange range) {
  return std::make_unique<LinearMatrices>(matrices, range);
}

}  // namespace flextune
