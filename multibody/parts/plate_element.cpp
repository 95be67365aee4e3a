#include "multibody/parts/plate_element.hpp"

#include <Eigen/LU>

#include "model/geometry/quadrature.hpp"
#include "multibody/dual.hpp"
#include "multibody/parts/hermite.hpp"
#include "multibody/solver/kernels.hpp"

namespace flextune::multibody {
namespace {

/// A vector for each node, or for each Gauss point.
using Field = Eigen::Matrix<double, 16, 3>;
using PointValues = Eigen::Array<double, 16, 1>;

void add_product(const PlateMatrix& matrix, const Field& field, Field& sum) {
  add_product_16(matrix.data(), field.data(), sum.data(), 16, 3);
}

Field product(const PlateMatrix& matrix, const Field& field) {
  Field sum = Field::Zero();
  add_product(matrix, field, sum);
  return sum;
}

class PlateElements : public Element {
 public:
  PlateElements(Role role, PlateShape shape, std::vector<PlateNodes> elements)
      : Element({role, role == Role::elastic}), shape_(std::move(shape)), elements_(std::move(elements)) {
    for (const PlateNodes& nodes : elements_) {
      Footprint& support = supports_.emplace_back(48);
      for (int k = 0; k < 48; ++k) support[k] = nodes[k % 16] + k / 16;
    }
  }

  [[nodiscard]] std::vector<Footprint> supports() const override { return supports_; }

 protected:
  [[nodiscard]] const PlateShape& shape() const { return shape_; }
  [[nodiscard]] std::size_t count() const { return elements_.size(); }
  /// All x first, then y and z.
  [[nodiscard]] const Footprint& support(std::size_t element) const { return supports_[element]; }

  [[nodiscard]] Field gather(std::size_t element, const VectorXd& q) const {
    Field field;
    for (int k = 0; k < 16; ++k) field.row(k) = q.segment<3>(elements_[element][k]);
    // A translation strains nothing; taking it out keeps the digits of a plate that has travelled far.
    const Eigen::RowVector3d translation = field.row(0);
    for (int corner = 0; corner < 16; corner += 4) field.row(corner) -= translation;
    return field;
  }

  void scatter(std::size_t element, const Field& nodal, VectorXd& force) const {
    for (int k = 0; k < 16; ++k) force.segment<3>(elements_[element][k]) += nodal.row(k);
  }

  /// Adds the sum over i and j of S_i^T diag(weights(i, j)) S_j, for the first `Count` derivatives S.
  template <int Count, class Weights>
  void add_stiffness(const Weights& weights, PlateMatrix& sum) const {
    for (int i = 0; i < Count; ++i) {
      PlateMatrix weighted = weights(i, 0).matrix().asDiagonal() * shape_.derivatives[0];
      for (int j = 1; j < Count; ++j) weighted += weights(i, j).matrix().asDiagonal() * shape_.derivatives[j];
      add_product_16(shape_.transposed[i].data(), weighted.data(), sum.data(), 16, 16);
    }
  }

 private:
  PlateShape shape_;
  std::vector<PlateNodes> elements_;
  std::vector<Footprint> supports_;
};

class PlateElasticity : public PlateElements {
 public:
  using PlateElements::PlateElements;

  void add_force(const State& state, VectorXd& force) const override {
    for (std::size_t element = 0; element < count(); ++element) {
      const Field displacement = gather(element, state.q);
      const auto [r_x, r_y, strain, n] = membrane(displacement);
      Field nodal = product(shape().bending, displacement);
      add_product(shape().transposed[0], n[0].matrix().asDiagonal() * r_x + n[2].matrix().asDiagonal() * r_y,
                  nodal);
      add_product(shape().transposed[1], n[2].matrix().asDiagonal() * r_x + n[1].matrix().asDiagonal() * r_y,
                  nodal);
      scatter(element, nodal, force);
    }
  }

  void add_jacobian(const State& state, Jacobian& jacobian) const override {
    const Matrix3d& stiffness = shape().section.membrane;
    tangent_.resize(48, 48);
    for (std::size_t element = 0; element < count(); ++element) {
      const Membrane now = membrane(gather(element, state.q));
      // The force on entry a of r_i is n_ix r_x[a] + n_iy r_y[a], and n_ij is entry `voigt` of the three.
      const auto voigt = [](int i, int j) { return i == j ? i : 2; };
      for (Index a = 0; a < 3; ++a) {
        for (Index b = 0; b <= a; ++b) {
          const auto weights = [&](int i, int j) -> PointValues {
            const auto along = [&](int k) {
              return stiffness(voigt(i, k), voigt(j, 0)) * now.r_x.col(b).array() +
                     stiffness(voigt(i, k), voigt(j, 1)) * now.r_y.col(b).array();
            };
            return shape().areas * (now.r_x.col(a).array() * along(0) + now.r_y.col(a).array() * along(1)) +
                   (a == b ? 1.0 : 0.0) * now.force[voigt(i, j)];
          };
          PlateMatrix block = (a == b ? 1.0 : 0.0) * shape().bending;
          add_stiffness<2>(weights, block);
          tangent_.block<16, 16>(16 * a, 16 * b) = block;
          if (a != b) tangent_.block<16, 16>(16 * b, 16 * a) = block.transpose();
        }
      }
      jacobian.add(support(element), tangent_, {});
    }
  }

  [[nodiscard]] double stored_energy(const State& state) const override {
    double energy = 0;
    for (std::size_t element = 0; element < count(); ++element) {
      const Field displacement = gather(element, state.q);
      const Membrane now = membrane(displacement);
      for (int k = 0; k < 3; ++k) energy += (now.strain[k] * now.force[k]).sum();
      energy += displacement.cwiseProduct(product(shape().bending, displacement)).sum();
    }
    return energy / 2;
  }

 private:
  /// At each Gauss point: the tangents, the strains (exx, eyy, 2 exy), and the forces times the point's area.
  struct Membrane {
    Field r_x;
    Field r_y;
    std::array<PointValues, 3> strain;
    std::array<PointValues, 3> force;
  };

  [[nodiscard]] Membrane membrane(const Field& displacement) const {
    Membrane now{
        product(shape().derivatives[0], displacement), product(shape().derivatives[1], displacement), {}, {}};
    now.strain.fill(PointValues::Zero());
    for (int k = 0; k < 3; ++k) {
      auto u_x = now.r_x.col(k).array();
      auto u_y = now.r_y.col(k).array();
      const double x = shape().axes(k, 0);
      const double y = shape().axes(k, 1);
      now.strain[0] += u_x * (x + 0.5 * u_x);
      now.strain[1] += u_y * (y + 0.5 * u_y);
      now.strain[2] += u_y * x + u_x * (y + u_y);
      u_x += x;
      u_y += y;
    }
    const Matrix3d& stiffness = shape().section.membrane;
    for (int k = 0; k < 3; ++k) {
      now.force[k] = shape().areas * (stiffness(k, 0) * now.strain[0] + stiffness(k, 1) * now.strain[1] +
                                      stiffness(k, 2) * now.strain[2]);
    }
    return now;
  }

  mutable MatrixXd tangent_;
};

class PlateViscosity : public PlateElements {
 public:
  PlateViscosity(const PlateShape& shape, std::vector<PlateNodes> elements, double time)
      : PlateElements(Role::working, shape, std::move(elements)), time_(time) {}

  void add_force(const State& state, VectorXd& force) const override {
    for (std::size_t element = 0; element < count(); ++element) {
      std::array<Field, 5> stresses{};
      for_each_point(element, state, [&](int point, Inputs& inputs) {
        const Stresses stress = stresses_at(point, inputs);
        for (int k = 0; k < 15; ++k) stresses[k / 3](point, k % 3) = stress[k].value;
      });
      Field nodal = Field::Zero();
      for (int i = 0; i < 5; ++i) add_product(shape().transposed[i], stresses[i], nodal);
      scatter(element, nodal, force);
    }
  }

  void add_jacobian(const State& state, Jacobian& jacobian) const override {
    slopes_.resize(16, Index{15} * 30);
    for (std::size_t element = 0; element < count(); ++element) {
      for_each_point(element, state, [&](int point, Inputs& inputs) {
        for (int input = 0; input < 30; ++input) {
          inputs[input].slope = 1;
          const Stresses stress = stresses_at(point, inputs);
          inputs[input].slope = 0;
          for (int k = 0; k < 15; ++k) slopes_(point, 15 * input + k) = stress[k].slope;
        }
      });
      for (Index by_rate = 0; by_rate < 2; ++by_rate) {
        tangents_[by_rate].resize(48, 48);
        for (Index a = 0; a < 3; ++a) {
          for (Index b = 0; b < 3; ++b) {
            const auto weights = [&](Index i, Index j) -> PointValues {
              return slopes_.col(15 * (15 * by_rate + 3 * j + b) + 3 * i + a);
            };
            PlateMatrix block = PlateMatrix::Zero();
            add_stiffness<5>(weights, block);
            tangents_[by_rate].block<16, 16>(16 * a, 16 * b) = block;
          }
        }
      }
      jacobian.add(support(element), tangents_[0], tangents_[1]);
    }
  }

 private:
  /// The five derivatives of r at a Gauss point, and then their rates.
  using Inputs = std::array<Dual, 30>;
  /// What does work on each of the five.
  using Stresses = std::array<Dual, 15>;

  template <class Visit>
  void for_each_point(std::size_t element, const State& state, const Visit& visit) const {
    const std::array<Field, 2> nodal{gather(element, state.q), gather(element, state.v)};
    std::array<Field, 10> fields{};
    for (int i = 0; i < 10; ++i) fields[i] = product(shape().derivatives[i % 5], nodal[i / 5]);
    for (int point = 0; point < 16; ++point) {
      Inputs inputs;
      for (int k = 0; k < 30; ++k)
        inputs[k] = fields[k / 3](point, k % 3) + (k < 6 ? shape().axes(k % 3, k / 3) : 0);
      visit(point, inputs);
    }
  }

  [[nodiscard]] Stresses stresses_at(int point, Inputs& inputs) const {
    const Slots r{inputs.data()};
    const Slots v{&inputs[15]};
    const Dual3 r_x = r.vector(0);
    const Dual3 r_y = r.vector(3);
    const Dual3 normal = cross(r_x, r_y);
    const Dual3 normal_rate = cross(v.vector(0), r_y) + cross(r_x, v.vector(3));
    const auto times = [&](const Matrix3d& stiffness, const Dual3& rates) {
      const auto row = [&](int k) { return dot(Dual3::of(stiffness.col(k)), rates); };
      return time_ * shape().areas[point] * Dual3{row(0), row(1), row(2)};
    };
    const auto bend = [&](int slot) {
      return dot(normal, v.vector(slot)) + dot(normal_rate, r.vector(slot));
    };
    const Dual3 n = times(shape().section.membrane, {dot(r_x, v.vector(0)), dot(r_y, v.vector(3)),
                                                     dot(r_x, v.vector(3)) + dot(r_y, v.vector(0))});
    const Dual3 m = times(shape().section.bending, {bend(6), bend(9), 2 * bend(12)});
    const Dual3 on_normal = m.x * r.vector(6) + m.y * r.vector(9) + 2 * m.z * r.vector(12);
    Stresses stresses;
    const Slots result{stresses.data()};
    result.add(0, n.x * r_x + n.z * r_y + cross(r_y, on_normal));
    result.add(3, n.z * r_x + n.y * r_y + cross(on_normal, r_x));
    result.add(6, m.x * normal);
    result.add(9, m.y * normal);
    result.add(12, 2 * m.z * normal);
    return stresses;
  }

  double time_;
  mutable MatrixXd slopes_;
  mutable std::array<MatrixXd, 2> tangents_;
};

}  // namespace

PlateRow plate_shape(const Vector2d& sc, int order_s, int order_c) {
  const std::array<double, 4> along_s = hermite(sc[0], order_s);
  const std::array<double, 4> along_c = hermite(sc[1], order_c);
  PlateRow row;
  for (int corner = 0; corner < 4; ++corner) {
    for (int k = 0; k < 4; ++k) {
      row[4 * corner + k] = along_s[2 * (corner % 2) + k % 2] * along_c[2 * (corner / 2) + k / 2];
    }
  }
  return row;
}

PlateShape::PlateShape(const Parallelogram& cell, PlateSection wall)
    : section(std::move(wall)), axes(cell.axes()) {
  const Eigen::Matrix2d to_natural = cell.plane_edges().inverse();  // d(s, c) / d(x, y)
  for (int point = 0; point < 16; ++point) {
    const QuadraturePoint& s = gauss_rule_4[point % 4];
    const QuadraturePoint& c = gauss_rule_4[point / 4];
    const auto n = [&](int order_s, int order_c) { return plate_shape({s.x, c.x}, order_s, order_c); };
    const auto second = [&](int i, int j) -> PlateRow {
      const Vector2d a = to_natural.col(i);
      const Vector2d b = to_natural.col(j);
      return a[0] * b[0] * n(2, 0) + (a[0] * b[1] + a[1] * b[0]) * n(1, 1) + a[1] * b[1] * n(0, 2);
    };
    areas[point] = s.weight * c.weight * cell.area();
    for (int i = 0; i < 2; ++i) {
      derivatives[i].row(point) = to_natural(0, i) * n(1, 0) + to_natural(1, i) * n(0, 1);
      derivatives[2 + i].row(point) = second(i, i);
    }
    derivatives[4].row(point) = second(0, 1);
    const std::array<PlateRow, 3> curvature{second(0, 0), second(1, 1), 2 * second(0, 1)};
    mass += areas[point] * section.mass_per_area * n(0, 0).transpose() * n(0, 0);
    for (int k = 0; k < 9; ++k) {
      bending +=
          areas[point] * section.bending(k / 3, k % 3) * curvature[k / 3].transpose() * curvature[k % 3];
    }
  }
  for (int i = 0; i < 5; ++i) transposed[i] = derivatives[i].transpose();
}

std::unique_ptr<Element> plate_elasticity(const PlateShape& shape, std::vector<PlateNodes> elements) {
  return std::make_unique<PlateElasticity>(Element::Role::elastic, shape, std::move(elements));
}

std::unique_ptr<Element> plate_viscosity(const PlateShape& shape, std::vector<PlateNodes> elements,
                                         double time) {
  return std::make_unique<PlateViscosity>(shape, std::move(elements), time);
}

}  // namespace flextune::multibody
