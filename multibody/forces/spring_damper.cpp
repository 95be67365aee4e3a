#include "multibody/forces/spring_damper.hpp"

#include <algorithm>
#include <cmath>

namespace flextune::multibody {
namespace {

/// h = angle / sin(angle) and its first two derivatives, as functions of x = cos(angle) - 1.
Vector3d angle_over_sine(double x) {
  if (x > -1e-3) {
    return {1 - x / 3 + 2 * x * x / 15 - 2 * x * x * x / 35 + 8 * x * x * x * x / 315,
            -1.0 / 3 + 4 * x / 15 - 6 * x * x / 35 + 32 * x * x * x / 315,
            4.0 / 15 - 12 * x / 35 + 32 * x * x / 105};
  }
  const double cosine = std::max(1 + x, -1 + 1e-12);
  const double squared_sine = 1 - cosine * cosine;
  const double h = std::acos(cosine) / std::sqrt(squared_sine);
  const double slope = (cosine * h - 1) / squared_sine;
  return {h, slope, (3 * cosine * slope + h) / squared_sine};
}

/// The deflection is d = s h(x), with quadratics s and x. For a translation x is zero, so h is 1.
class SpringDamper : public Element {
 public:
  SpringDamper(Quadratic s, Quadratic x, double stiffness, double damping)
      : forms_{std::move(s), std::move(x)}, stiffness_(stiffness), damping_(damping) {}

  void add_force(const State& state, VectorXd& force) const override {
    const Deflection d = deflection(state.q);
    const double resistance =
        stiffness_ * d.value + (damping_ == 0 ? 0 : damping_ * d.first.dot(rates(state)));
    for (int a = 0; a < 2; ++a) forms_[a].add_gradient(state.q, resistance * d.first[a], force);
  }

  void add_jacobian(const State& state, ForceJacobian& jacobian) const override {
    const Deflection d = deflection(state.q);
    const Vector2d rate = rates(state);
    const double resistance = stiffness_ * d.value + damping_ * d.first.dot(rate);
    // The resistance's derivative by each form, at fixed rates of the forms.
    const Vector2d change = stiffness_ * d.first + damping_ * d.second * rate;
    const std::array<SparseRow, 2> gradients{forms_[0].gradient(state.q), forms_[1].gradient(state.q)};
    for (int a = 0; a < 2; ++a) {
      forms_[a].add_hessian(resistance * d.first[a], jacobian.stiffness);
      for (int b = 0; b < 2; ++b) {
        add_outer(gradients[a], gradients[b], d.first[a] * change[b] + resistance * d.second(a, b),
                  jacobian.stiffness);
        if (damping_ == 0) continue;
        const double weight = damping_ * d.first[a] * d.first[b];
        add_outer(gradients[a], forms_[b].hessian_times(state.v), weight, jacobian.stiffness);
        add_outer(gradients[a], gradients[b], weight, jacobian.damping);
      }
    }
  }

  [[nodiscard]] double stored_energy(const VectorXd& q) const override {
    return stiffness_ * std::pow(deflection(q).value, 2) / 2;
  }

 private:
  /// With its derivatives by s and x.
  struct Deflection {
    double value;
    Vector2d first;
    Eigen::Matrix2d second;
  };

  [[nodiscard]] Deflection deflection(const VectorXd& q) const {
    const double s = forms_[0].at(q);
    const Vector3d h = angle_over_sine(forms_[1].at(q));
    return {s * h[0], {h[0], s * h[1]}, Eigen::Matrix2d{{0, h[1]}, {h[1], s * h[2]}}};
  }

  [[nodiscard]] Vector2d rates(const State& state) const {
    return {forms_[0].rate(state.q, state.v), forms_[1].rate(state.q, state.v)};
  }

  std::array<Quadratic, 2> forms_;
  double stiffness_;
  double damping_;
};

}  // namespace

std::unique_ptr<Element> spring_damper(Quadratic stretch, double stiffness, double damping) {
  return std::make_unique<SpringDamper>(std::move(stretch), Quadratic(), stiffness, damping);
}

std::unique_ptr<Element> rotational_spring_damper(const Axes& moving, const Axes& fixed, int k,
                                                  double stiffness, double damping) {
  return std::make_unique<SpringDamper>(rotation_sine(moving, fixed, k), rotation_cosine(moving, fixed),
                                        stiffness, damping);
}

}  // namespace flextune::multibody
