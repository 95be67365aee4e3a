// A request whose first file may be a data file in place of a model.
#pragma once

#include "io/text/strings.hpp"
#include "jobs/job.hpp"

namespace flextune::jobs {

inline bool names_model(const Request& request) {
  return io::lower_case(request.model.extension().string()) == ".toml";
}

/// The files of a request that names no model.
inline std::vector<Path> data_files(const Request& request) {
  if (!request.set.empty())
    throw InputError("--set needs a model file; name one before the data, or leave --set out");
  std::vector<Path> files{request.model};
  files.insert(files.end(), request.data.begin(), request.data.end());
  return files;
}

}  // namespace flextune::jobs
