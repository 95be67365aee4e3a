#include "cli/command.hpp"
namespace flextune::cli {
std::vector<Command> test_commands() { return {}; }
}
