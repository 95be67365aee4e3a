#include "cli/command.hpp"
#include "jobs/modes.hpp"

namespace flextune::cli {

std::vector<Command> structure_commands() {
  const auto modes = std::make_shared<jobs::ModesOptions>();
  return {{"modes",
           "Natural frequencies, damping and shapes",
           "model.toml --count 12",
           {{"--count", "how many, lowest first (default: up to 20)", &modes->count}},
           [modes](const jobs::Request& request) { return jobs::modes(request, *modes); }}};
}

}  // namespace flextune::cli
