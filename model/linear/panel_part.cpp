// A reduced panel. If it is clamped, its frame follows its holder, and only the elastic coordinates are its
// own.
#include <algorithm>

#include "model/linear/linear_part.hpp"

namespace flextune {
namespace {

class LinearPanel : public LinearPart {
 public:
  LinearPanel(const Panel& panel, const ReducedPanel& reduced, const LinearPart* holder,
              CoordinateRange range, const VectorXd& p)
      : panel_(&panel),
        reduced_(&reduced),
        p_(p),
        shape_(Parallelogram::of(panel, p)),
        to_global_(MatrixXd::Zero(6, 6)),
        coordinates_(reduced.size(), range.total) {
    to_global_.topLeftCorner<3, 3>() = to_global_.bottomRightCorner<3, 3>() = shape_.axes();
    if (holder == nullptr) {
      coordinates_ = range.select(reduced.size());
    } else {
      coordinates_.add(0, 0,
                       ParametricMatrix(MatrixXd(to_global_.transpose())) * holder->motion(panel.origin));
      coordinates_.add(ReducedPanel::rigid_size, 0, range.select(reduced.elastic_size()));
    }
  }

  void add_to(LinearSystem& system) const override {
    system.mass += congruence(own_matrix(true), coordinates_);
    system.stiffness += congruence(own_matrix(false), coordinates_);
    system.damping += congruence(modal_damping(), coordinates_);
  }

  [[nodiscard]] ParametricMatrix motion(const Quantity3& point) const override {
    const MatrixXd local = reduced_->mesh.motion_at(shape_.locate(value_at(point, p_))) * reduced_->basis;
    return ParametricMatrix(MatrixXd(to_global_ * local)) * coordinates_;
  }

  void add_weight(const Vector3d& gravity, VectorXd& force) const override {
    const VectorXd own = own_matrix(true).at(p_).leftCols(3) * (shape_.axes().transpose() * gravity);
    force += coordinates_.at(p_).transpose() * own;
  }

 private:
  /// The mass or the stiffness on the reduced panel's coordinates.
  [[nodiscard]] ParametricMatrix own_matrix(bool mass) const {
    const auto factors = shell::factors(panel_->material, panel_->thickness);
    ParametricMatrix matrix(reduced_->size(), reduced_->size());
    for (int term = 0; term < shell::term_count; ++term) {
      if (shell::is_mass(term) == mass)
        matrix.add(0, 0, ParametricMatrix(reduced_->terms[term]), factors[term]);
    }
    return matrix;
  }

  /// c = 2 zeta sqrt(k m) for each elastic coordinate.
  [[nodiscard]] ParametricMatrix modal_damping() const {
    const auto factors = shell::factors(panel_->material, panel_->thickness);
    const std::vector<Quantity>& ratios = panel_->damping_ratios;
    ParametricMatrix matrix(reduced_->size(), reduced_->size());
    for (Index mode = 0; mode < reduced_->elastic_size() && !ratios.empty(); ++mode) {
      const Index k = ReducedPanel::rigid_size + mode;
      Function stiffness;
      Function mass;
      for (int term = 0; term < shell::term_count; ++term) {
        Function& sum = shell::is_mass(term) ? mass : stiffness;
        sum = sum + factors[term] * reduced_->terms[term](k, k);
      }
      matrix.add(k, k,
                 2 * Function(ratios[std::min(mode, std::ssize(ratios) - 1)]) * pow(stiffness * mass, 0.5));
    }
    return matrix;
  }

  const Panel* panel_;
  const ReducedPanel* reduced_;
  VectorXd p_;
  Parallelogram shape_;
  MatrixXd to_global_;
  ParametricMatrix coordinates_;  // The reduced panel's, from the system's.
};

}  // namespace

Index coordinate_count(const Panel& panel, const ReducedPanel& reduced) {
  return panel.clamped_to ? reduced.elastic_size() : reduced.size();
}

std::unique_ptr<LinearPart> linear_panel(const Panel& panel, const ReducedPanel& reduced,
                                         const LinearPart* holder, CoordinateRange range, const VectorXd& p) {
  return std::make_unique<LinearPanel>(panel, reduced, holder, range, p);
}

}  // namespace flextune
