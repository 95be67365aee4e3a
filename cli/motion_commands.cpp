#include "cli/command.hpp"
#include "jobs/verify.hpp"

namespace flextune::cli {

std::vector<Command> motion_commands() {
  const auto verify = std::make_shared<jobs::VerifyOptions>();
  const Option scale{"--scale", "by how much the animation magnifies motion", &verify->simulation.scale};
  return {{"simulate",
           "The nonlinear response in time",
           "model.toml",
           {scale},
           [verify](const jobs::Request& request) { return jobs::simulate(request, verify->simulation); }},
          {"verify",
           "Compare the linear and the nonlinear model in time",
           "out/updated.toml --out verified",
           {{"--tolerance", "the relative RMS difference that passes (default: 0.05)", &verify->tolerance},
            scale},
           [verify](const jobs::Request& request) { return jobs::verify(request, *verify); }}};
}

}  // namespace flextune::cli
