#include <unistd.h>

#include <chrono>
#include <cstdio>

#include "cli/command.hpp"
#include "jobs/linearize.hpp"
#include "jobs/statics.hpp"
#include "jobs/verify.hpp"

namespace flextune::cli {
namespace {

/// On standard error: one line that a terminal overwrites, or else a line every ten seconds.
class ProgressLine {
 public:
  void operator()(double share) {
    const bool is_terminal = isatty(STDERR_FILENO) == 1;
    const Clock::time_point now = Clock::now();
    if (share >= 1 && is_terminal) fmt::print(stderr, "\r\033[K");
    if (share >= 1 || now - shown_ < std::chrono::milliseconds(is_terminal ? 200 : 10'000)) return;
    shown_ = now;
    fmt::print(stderr, "simulating: {:3.0f} %{}", 100 * share, is_terminal ? "\r" : "\n");
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point shown_ = Clock::now();
};

}  // namespace

std::vector<Command> motion_commands() {
  const auto verify = std::make_shared<jobs::VerifyOptions>();
  const auto statics = std::make_shared<jobs::StaticOptions>();
  const auto linearize = std::make_shared<jobs::LinearizeOptions>();
  verify->simulation.progress = ProgressLine();
  const Option scale{"--scale", "by how much the animation magnifies motion", &verify->simulation.scale};
  const Option no_animation{"--no-animation", "write no frames", &verify->simulation.without_animation};
  return {
      {"simulate",
       "The nonlinear response in time",
       "model.toml",
       {scale, no_animation},
       [verify](const jobs::Request& request) { return jobs::simulate(request, verify->simulation); }},
      {"verify",
       "Compare the linear and the nonlinear model in time",
       "out/updated.toml --out verified",
       {{"--tolerance", "the relative RMS difference that passes (default: 0.05)", &verify->tolerance},
        scale,
        no_animation},
       [verify](const jobs::Request& request) { return jobs::verify(request, *verify); }},
      {"static",
       "The nonlinear equilibrium",
       "model.toml",
       {{"--time", "take loads and prescribed motions at this time (default: each load in full)",
         &statics->time}},
       [statics](const jobs::Request& request) { return jobs::statics(request, *statics); }},
      {"linearize",
       "State equations and frequencies about an equilibrium or a steady spin",
       "model.toml --count 10",
       {{"--count", "the most modes that the state keeps (default: 40)", &linearize->count},
        {"--unloaded", "about the undeformed layout, without gravity, spin or loads", &linearize->unloaded}},
       [linearize](const jobs::Request& request) { return jobs::linearize(request, *linearize); }}};
}

}  // namespace flextune::cli
