#include "io/model_file/reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/model_file/draft.hpp"
#include "io/model_file/tests.hpp"
#include "io/model_file/unit_slips.hpp"
#include "io/text/encoding.hpp"
#include "model/printable.hpp"

namespace flextune::io {
namespace {

Parameter read_parameter(const Value& entry, ModelFile& file) {
  Parameter parameter{.name = entry.key(), .source = entry.source()};
  if (parameter.name.empty() || parameter.name.starts_with('-') ||
      parameter.name.find_first_of("*=\n") != std::string::npos ||
      parameter.name != printable(parameter.name)) {
    entry.fail("cannot be a parameter's name; leave out '*', '=', control characters and a leading '-'");
  }
  const Value value = entry.is_table() ? entry.table()["value"] : entry;
  parameter.value = value.number();
  file.values.emplace_back(value.offset(), parameter.value);
  if (!entry.is_table()) return parameter;
  const Table table = entry.table();
  if (const auto min = table.find("min")) parameter.min = min->bound();
  if (const auto max = table.find("max")) parameter.max = max->bound({.min = parameter.min});
  if (const auto sd = table.find("sd")) parameter.sd = sd->bound(positive);
  if (const auto fixed = table.find("fixed")) parameter.fixed = fixed->boolean();
  parameter.fixed = parameter.fixed || parameter.min == parameter.max;
  return parameter;
}

void read_parameters(const Table& root, const ReadOptions& options, ModelFile& file, Draft& draft) {
  std::vector<Parameter>& parameters = draft.model.parameters;
  if (const auto table = root.find("parameters")) {
    for (const Value& entry : table->table().entries(limits::parameters))
      parameters.push_back(read_parameter(entry, file));
  }
  for (const auto& [name, value] : options.set) {
    const auto parameter = std::ranges::find(parameters, name, &Parameter::name);
    if (parameter == parameters.end()) {
      throw InputError(draft.model.source, fmt::format("has no parameter '{}' to set; {}", name,
                                                       suggestion(name, names_of(parameters))));
    }
    parameter->value = value;
  }
  for (const Parameter& parameter : parameters) {
    if (parameter.value >= parameter.min && parameter.value <= parameter.max) continue;
    throw InputError(parameter.source,
                     fmt::format("'{}' is {}, outside its bounds {} to {}; change the value or the bounds",
                                 parameter.name, parameter.value, parameter.min, parameter.max));
  }
  draft.p = values_of(parameters);
}

std::vector<Band> read_forbidden_bands(const Table& root) {
  std::vector<Band> bands;
  const auto design = root.find("design");
  if (!design) return bands;
  const Value list = design->table()["forbidden_hz"];
  const bool is_one_band = !list.items().empty() && !list.items().front().is_array();
  for (const Value& band : is_one_band ? std::vector{list} : list.items()) bands.push_back(read_band(band));
  return bands;
}

void read_sections(Document& document, const ReadOptions& options, ModelFile& file, Draft& draft) {
  const Table root = document.root();
  if (const auto format = root.find("format"); format && format->integer(1, 1'000'000) > model_format) {
    format->fail(
        fmt::format("is newer than {}, which this flextune reads; install a newer one", model_format));
  }
  if (const auto title = root.find("title")) draft.model.title = title->text();
  read_parameters(root, options, file, draft);
  read_parts(root, draft);
  read_attachments(root, draft);
  check_parts(draft);
  draft.model.forbidden_bands = read_forbidden_bands(root);
  read_tests(root, document, options.data, draft);
}

/// Narrows each parameter's bounds to what its uses allow.
void apply_physics(const Document& document, std::vector<Parameter>& parameters) {
  for (Index j = 0; j < std::ssize(parameters); ++j) {
    Parameter& parameter = parameters[j];
    const Document::Use use = document.use_of(j);
    if (!use.is_used) {
      throw InputError(
          parameter.source,
          fmt::format(R"(nothing uses the parameter '{0}'; write "{0}" for a number, or remove it)",
                      parameter.name));
    }
    parameter.min = std::max(parameter.min, use.range.min);
    parameter.max = std::min(parameter.max, use.range.max);
    parameter.fixed = parameter.fixed || parameter.min >= parameter.max;
  }
}

}  // namespace

ModelFile parse_model(std::string text, const Path& file, const ReadOptions& options) {
  limits::model_file.check(std::ssize(text), {file.string()});
  // The parser would pass over it, and count columns without it.
  while (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  ModelFile result{.path = file, .text = std::move(text)};
  Draft draft{.model = {.source = {file.string()}}, .is_first_guess = options.is_first_guess};
  Document document(file, result.text, draft.model.parameters);
  try {
    read_sections(document, options, result, draft);
  } catch (const InputError&) {
    // A misspelt key is the likelier cause than what followed from it.
    document.check_keys(true);
    throw;
  }
  document.check_keys(false);
  if (std::ranges::all_of(draft.parts, [](const auto& part) { return is_ground(part.first); })) {
    throw InputError(draft.model.source, "the model has no parts; add a [[mass]], a [[body]] or a [[panel]]");
  }
  apply_physics(document, draft.model.parameters);
  warn_of_unit_slips(draft);
  result.files = document.files();
  result.model = std::move(draft.model);
  result.warnings = std::move(draft.warnings);
  return result;
}

std::string read_model_text(const Path& file) { return read_text(file, {}, limits::model_file); }

}  // namespace flextune::io
