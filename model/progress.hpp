#pragma once

#include <functional>
#include <string_view>

namespace flextune {

/// Is told often what long work is doing, and about what share of it is done. If it returns false, the work
/// ends early and keeps what it has.
using Progress = std::function<bool(std::string_view task, double share)>;

}  // namespace flextune
