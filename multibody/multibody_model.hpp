#pragma once

#include <map>
#include <memory>
#include <string>

#include "model/model.hpp"
#include "multibody/parts/part.hpp"

namespace flextune::multibody {

/// A model's parts, mounts, springs and loads as one mechanism, at the parameters p.
class MultibodyModel {
 public:
  MultibodyModel(const Model& model, const VectorXd& p);

  [[nodiscard]] const Mechanism& mechanism() const { return mechanism_; }
  /// What the model's sensors read.
  [[nodiscard]] VectorXd readings(const State& state, const VectorXd& acceleration) const;
  /// The 3 x n matrix that gives a material point's displacement from q.
  [[nodiscard]] SparseMatrix displacement(const std::string& part, const Vector3d& at) const;

 private:
  void add(const Mount& mount, const VectorXd& p);

  Mechanism mechanism_;
  std::map<std::string, std::unique_ptr<Part>> parts_;
  std::vector<std::pair<Quadratic, SensorQuantity>> sensors_;
};

}  // namespace flextune::multibody
