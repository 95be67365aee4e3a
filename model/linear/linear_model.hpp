#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "model/linear/linear_part.hpp"
#include "model/model.hpp"

namespace flextune {

/// A model's parts joined into one linear system, for small motion about the undeformed layout.
///
/// The system is an exact function of every parameter but the `layout_parameters`, which stay at `p`.
class LinearModel {
 public:
  /// `panels` holds the reduction of each of the model's panels. The model must outlive this object.
  LinearModel(const Model& model, std::vector<ReducedPanel> panels, const VectorXd& p);

  [[nodiscard]] const LinearSystem& system() const { return system_; }
  [[nodiscard]] const std::vector<ReducedPanel>& panels() const { return panels_; }
  [[nodiscard]] const LinearPart& part(const std::string& name) const { return *parts_.at(name); }

  /// The generalised force of a load at its full level.
  [[nodiscard]] VectorXd force(const Load& load) const;
  [[nodiscard]] VectorXd weight(const Vector3d& gravity) const;
  [[nodiscard]] VectorXd initial_velocity() const;

 private:
  void create_parts(const Model& model);
  void add(const Spring& spring);
  void add(const Mount& mount);

  std::vector<ReducedPanel> panels_;
  VectorXd p_;
  std::map<std::string, std::unique_ptr<LinearPart>> parts_;
  LinearSystem system_;
};

/// The parameters that lay out a panel or place something on one, each with that panel's name.
std::map<Index, std::string> layout_parameters(const Model& model);

}  // namespace flextune
