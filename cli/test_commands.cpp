#include "cli/command.hpp"
#include "jobs/correlate.hpp"
#include "jobs/design.hpp"
#include "jobs/pretest.hpp"
#include "jobs/update.hpp"

namespace flextune::cli {

std::vector<Command> test_commands() {
  const auto update = std::make_shared<jobs::UpdateOptions>();
  const auto pretest = std::make_shared<jobs::PretestOptions>();
  return {
      {"update",
       "Fit the parameters to the measurements",
       "model.toml modes.csv",
       {{"--method", "a published method in place of the default", &update->method, jobs::update_methods()},
        {"--effort", "scales how long the default searches (default: 1)", &update->effort}},
       [update](const jobs::Request& request) { return jobs::update(request, *update); }},
      {"correlate",
       "Compare the model with the measurements, without a fit",
       "model.toml modes.csv",
       {},
       jobs::correlate},
      {"design",
       "Move frequencies to targets, or out of forbidden bands",
       "model.toml targets.csv",
       {},
       jobs::design},
      {"pretest",
       "Choose sensor places, and predict what a test will determine",
       "model.toml --sensors 8 --modes 6",
       {{"--sensors", "how many of the model's sensors to keep (default: two more than modes)",
         &pretest->sensors},
        {"--modes", "how many modes the test will measure (default: up to 6)", &pretest->modes},
        {"--for", "what the sensors are for (default: modes)", &pretest->aim, {"modes", "parameters"}},
        {"--frequency-sd", "the relative noise of a frequency (default: 0.002)", &pretest->frequency_sd},
        {"--shape-sd", "the noise of a shape, over its largest entry (default: 0.01)", &pretest->shape_sd}},
       [pretest](const jobs::Request& request) { return jobs::pretest(request, *pretest); }}};
}

}  // namespace flextune::cli
