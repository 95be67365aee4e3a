// Which files are a command's results, so that no older one is left to look current.
#pragma once

#include "jobs/job.hpp"

namespace flextune::jobs {

/// Removes from the request's output folder all that the command may have written there. It spares the
/// request's inputs, and any file that the model's text names, even if that text is at fault.
void remove_results(const std::string& command, const Request& request);

}  // namespace flextune::jobs
