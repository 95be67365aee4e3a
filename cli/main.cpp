#include <iostream>

#include "cli/command_line.hpp"

int main(int count, char** arguments) {
  return flextune::cli::run({arguments + 1, arguments + count}, std::cout, std::cerr);
}
