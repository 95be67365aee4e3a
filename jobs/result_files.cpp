#include "jobs/result_files.hpp"

#include <fnmatch.h>

#include <algorithm>

#include "io/model_file/toml_text.hpp"

namespace flextune::jobs {
namespace {

namespace fs = std::filesystem;
using Patterns = std::vector<std::string>;

/// As a shell's extended patterns. `reduce` names its files by the parts, and removes them itself.
Patterns result_patterns(const std::string& command, const Path& folder) {
  const std::string frames = "/frame_+([0-9]).vtu";
  const std::string responses = "model_responses?(_+([0-9])).@(csv|unv)";
  const std::string records = "model_record?(_+([0-9])).csv";
  const std::map<std::string, Patterns> own{
      {"check", {}},
      {"correlate", {responses, records}},
      {"design", {"updated.toml"}},
      {"extract", {"@(modes|fitted).@(csv|unv)"}},
      {"frf", {responses}},
      {"inspect", {}},
      {"linearize", {"[ABCD].csv"}},
      {"modes", {"model_modes.csv", "modes.pvd", "modes" + frames}},
      {"pretest", {}},
      {"reduce", {}},
      {"simulate", {"history.csv", "animation.pvd", "animation" + frames}},
      {"static", {"deformed.vtu"}},
      {"update", {"updated.toml", responses, records}},
      {"verify", {"?(linear_)history.csv", "animation.pvd", "animation" + frames, records}}};
  if (command == "new") return {};
  Patterns patterns{"result.json", "report.html"};
  std::ranges::copy(own.at(command), std::back_inserter(patterns));
  // Only records give these. Without the rest of such a result, they are likely to be the user's
  // measurements.
  std::error_code ignored;
  if (command == "extract" && fs::exists(folder / "responses.unv", ignored) &&
      fs::exists(folder / "fitted.unv", ignored))
    patterns.emplace_back("responses.@(csv|unv)");
  return patterns;
}

std::vector<Path> files_matching(const Path& folder, const Patterns& patterns) {
  std::vector<Path> files;
  std::error_code ignored;
  for (const Path pattern : patterns) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder / pattern.parent_path(), ignored)) {
      if (fnmatch(pattern.filename().c_str(), entry.path().filename().c_str(), FNM_EXTMATCH) == 0 &&
          entry.is_regular_file(ignored))
        files.push_back(entry.path());
    }
  }
  return files;
}

/// Empty if that cannot be known: a pipe can be read only once.
std::optional<std::vector<Path>> possible_inputs(const Request& request) {
  std::error_code ignored;
  std::string text = request.model_text;
  if (text.empty() && fs::is_fifo(request.model, ignored)) return std::nullopt;
  try {
    if (text.empty()) text = io::read_model_text(request.model);
  } catch (const InputError&) {
    text.clear();  // It is missing, or no model.
  }
  std::vector<Path> inputs = io::possible_paths(text, request.model.parent_path());
  std::erase_if(inputs, [&](const Path& path) { return !fs::is_regular_file(path, ignored); });
  inputs.push_back(request.model);
  std::ranges::copy(request.data, std::back_inserter(inputs));
  return inputs;
}

}  // namespace

void remove_results(const std::string& command, const Request& request) {
  const std::vector<Path> files = files_matching(request.out, result_patterns(command, request.out));
  const std::optional<std::vector<Path>> inputs = files.empty() ? std::nullopt : possible_inputs(request);
  for (const Path& file : files) {
    std::error_code ignored;
    if (inputs ? !is_among(file, *inputs) : file.filename() == "result.json") fs::remove(file, ignored);
  }
}

}  // namespace flextune::jobs
