#include "model/parameter.hpp"

namespace flextune {

VectorXd values_of(const std::vector<Parameter>& parameters) {
  VectorXd p(parameters.size());
  for (Index j = 0; j < p.size(); ++j) p[j] = parameters[j].value;
  return p;
}

}  // namespace flextune
