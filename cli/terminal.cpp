#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <utility>

namespace flextune::cli {
namespace {

volatile std::sig_atomic_t is_interrupted = 0;

void note_interrupt(int signal) {
  is_interrupted = 1;
  std::signal(signal, SIG_DFL);
}

}  // namespace

TerminalProgress::~TerminalProgress() {
  if (is_shown_) std::fputs("\r\033[K", stderr);
  if (is_listening_) std::signal(SIGINT, SIG_DFL);
}

bool TerminalProgress::report(std::string_view task, double share) {
  if (!std::exchange(is_listening_, true)) {
    is_interrupted = 0;
    std::signal(SIGINT, note_interrupt);
  }
  const auto now = std::chrono::steady_clock::now();
  if (now - shown_at_ > std::chrono::milliseconds(250)) {
    shown_at_ = now;
    is_shown_ = isatty(STDERR_FILENO) == 1;
    if (is_shown_) std::fputs(fmt::format("\r\033[K{}: {:.0f} %", task, 100 * share).c_str(), stderr);
  }
  return is_interrupted == 0;
}

}  // namespace flextune::cli
