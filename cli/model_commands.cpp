#include <fmt/ranges.h>

#include "cli/command.hpp"
#include "jobs/check.hpp"
#include "jobs/new_model.hpp"

namespace flextune::cli {

std::vector<Command> model_commands() {
  return {
      {.name = "new",
       .help = "Write a commented, working model to start from",
       .example = "machine",
       .run =
           [](const jobs::Request& request) { return jobs::new_model(request.model.string(), request.out); },
       .subject = fmt::format("the kind of model: {}", fmt::join(jobs::starter_kinds(), ", ")),
       .placeholder = "KIND",
       .out = "."},
      {"check",
       "Validate a model, and show its size, mass properties and shape",
       "model.toml",
       {},
       jobs::check}};
}

}  // namespace flextune::cli
