#include "io/model_file/tests.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/tables/modes_table.hpp"

namespace flextune::io {
namespace {

Settings read_settings(const Table& table, const Document& document, const Draft& draft) {
  const std::vector<std::string> names = names_of(draft.model.parameters);
  Settings settings;
  for (const Value& entry : table.entries()) {
    const Index parameter = std::ranges::find(names, entry.key()) - names.begin();
    if (parameter == std::ssize(names))
      entry.fail("is not in [parameters]; " + suggestion(entry.key(), names));
    settings[parameter] = entry.quantity(document.use_of(parameter).range);
  }
  return settings;
}

Test read_test(const Path& file, const std::optional<Table>& table, const Document& document, Draft& draft) {
  const auto find = [&](const std::string& key) { return table ? table->find(key) : std::nullopt; };
  const std::vector<std::string> sensors = names_of(draft.model.sensors);
  if (const auto kind = find("kind")) static_cast<void>(kind->choice({"modes"}));
  TableOptions options{sensors};
  if (const auto encoding = find("encoding")) options.encoding = encoding->text();
  if (const auto columns = find("columns")) {
    for (const Value& entry : columns->table().entries()) {
      for (const Value& header : entry.one_or_more()) options.columns[entry.key()].push_back(header.text());
    }
  }
  const MeasurementTable measured = read_measurement_table(file, options);
  std::ranges::copy(measured.warnings, std::back_inserter(draft.warnings));
  ModalTest data = modal_test(measured, sensors, draft.warnings);
  if (const auto used = find("use_modes")) {
    for (MeasuredMode& mode : data.modes) mode.used = false;
    for (const Value& number : used->items())
      data.modes[number.integer(1, static_cast<int>(data.modes.size())) - 1].used = true;
  }
  Test test{.data = std::move(data), .source = {file.string()}};
  if (const auto used = find("use_sensors")) {
    test.use_sensors.emplace();
    for (const Value& name : used->items()) test.use_sensors->push_back(name.choice(sensors));
  }
  if (const auto set = find("set")) test.set = read_settings(set->table(), document, draft);
  return test;
}

}  // namespace

void read_tests(const Table& root, const Document& document, const std::vector<Path>& data, Draft& draft) {
  for (const Table& table : root.tables("test"))
    draft.model.tests.push_back(read_test(table["file"].file(), table, document, draft));
  for (const Path& file : data) draft.model.tests.push_back(read_test(file, std::nullopt, document, draft));
}

Band read_band(const Value& value) {
  const std::vector<Value> ends = value.items(2);
  const double low = ends[0].number(not_negative);
  return {low, ends[1].number({.min = low, .is_open = true})};
}

}  // namespace flextune::io
