#include "cli/command.hpp"
#include "jobs/modes.hpp"
#include "jobs/reduce.hpp"

namespace flextune::cli {

std::vector<Command> structure_commands() {
  const auto modes = std::make_shared<jobs::ModesOptions>();
  const auto reduce = std::make_shared<jobs::ReduceOptions>();
  return {{"modes",
           "Natural frequencies, damping and shapes",
           "model.toml --count 12",
           {{"--count", "how many, lowest first (default: up to 20)", &modes->count}},
           [modes](const jobs::Request& request) { return jobs::modes(request, *modes); }},
          {"reduce",
           "Reduce flexible parts by Craig-Bampton, and save them",
           "model.toml --part wing --up-to 200",
           {{"--part", "the one to reduce (default: all)", &reduce->part},
            {"--modes", "how many modes to keep", &reduce->modes},
            {"--up-to", "keep the modes up to this frequency, in Hz", &reduce->up_to_hz},
            {"--skip-check", "do not compare with the unreduced mesh", &reduce->skip_check}},
           [reduce](const jobs::Request& request) { return jobs::reduce(request, *reduce); }}};
}

}  // namespace flextune::cli
