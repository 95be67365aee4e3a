#include <csignal>
#include <iostream>

#include "cli/command_line.hpp"

int main(int count, char** arguments) {
  // A file that passes the user's limit on size is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  return flextune::cli::run({arguments + 1, arguments + count}, std::cout, std::cerr);
}
