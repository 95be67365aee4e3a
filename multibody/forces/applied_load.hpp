#pragma once

#include <memory>

#include "model/attachments.hpp"
#include "multibody/parts/part.hpp"

namespace flextune::multibody {

/// A load's force and moment, both fixed in space, on the part that it names.
std::unique_ptr<Element> applied_load(const Load& load, const Part& part, const VectorXd& p,
                                      Mechanism& mechanism);

}  // namespace flextune::multibody
