#include "cli/flextune.hpp"

#include "cli/command_line.hpp"
#include "jobs/structure.hpp"

namespace flextune {
namespace {

jobs::Request request_of(const Call& call) {
  jobs::Request request{call.model, call.data, call.out, {call.set.begin(), call.set.end()}, call.progress};
  request.model_text = call.model_text;
  for (const auto& [name, value] : call.set) {
    if (!std::isfinite(value)) throw InputError(fmt::format("'{}' cannot be set to {}", name, value));
  }
  for (const auto& [name, law] : call.controllers) {
    request.controllers[name] = [own = law](double time, const VectorXd& readings) {
      return own(time, {readings.begin(), readings.end()});
    };
  }
  return request;
}

void collect_numbers(const io::Json& json, const std::string& path, std::map<std::string, double>& numbers) {
  const std::string prefix = path.empty() ? "" : path + ".";
  if (const auto* real = std::get_if<double>(&json.value())) numbers[path] = *real;
  if (const auto* whole = std::get_if<long>(&json.value())) numbers[path] = static_cast<double>(*whole);
  if (const auto* items = std::get_if<io::Json::Array>(&json.value())) {
    for (std::size_t k = 0; k < items->size(); ++k)
      collect_numbers((*items)[k], prefix + std::to_string(k), numbers);
  }
  if (const auto* members = std::get_if<io::Json::Object>(&json.value())) {
    for (const auto& [name, member] : *members) collect_numbers(member, prefix + name, numbers);
  }
}

Entries entries_of(const SparseMatrix& matrix) {
  Entries entries;
  for (Index column = 0; column < matrix.outerSize(); ++column) {
    for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) {
      entries.rows.push_back(static_cast<int>(entry.row()));
      entries.columns.push_back(static_cast<int>(column));
      entries.values.push_back(entry.value());
    }
  }
  return entries;
}

template <class Action>
auto with_public_errors(const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw BadInput(error.what());
  }
}

}  // namespace

Result v1::run(const Call& call) {
  std::vector<std::string> options;
  options.reserve(call.options.size());
  for (const auto& [name, value] : call.options)
    options.push_back(fmt::format("--{}{}{}", name, value.empty() ? "" : "=", value));
  const jobs::Outcome outcome =
      with_public_errors([&] { return cli::run_job(call.command, options, request_of(call)); });
  Result result{outcome.succeeded, outcome.summary, outcome.warnings, outcome.result.text()};
  collect_numbers(outcome.result, "", result.numbers);
  return result;
}

System v1::linear_system(const Call& call) {
  return with_public_errors([&] {
    const Model model = jobs::read_requested(request_of(call)).model;
    const VectorXd p = values_of(model.parameters);
    const jobs::Structure structure = jobs::build_structure(model, p, {});
    const LinearSystem& system = *structure.system;
    return System{static_cast<int>(system.size()),         entries_of(system.mass.sparse_at(p)),
                  entries_of(system.damping.sparse_at(p)), entries_of(system.stiffness.sparse_at(p)),
                  entries_of(system.sensors.sparse_at(p)), names_of(model.sensors)};
  });
}

const char* v1::version() { return FLEXTUNE_VERSION; }

}  // namespace flextune
