#include "io/tables/measurement_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace flextune::io {
namespace {

using Words = std::vector<std::string>;

/// Which channel a column belongs to.
struct ChannelMatch {
  std::string name{};
  std::string input{};
  Component component = Component::value;
};

bool is_same_header(std::string_view a, std::string_view b) {
  return a == b || (!header_words(a).words.empty() && header_words(a).words == header_words(b).words);
}

/// The channel with the longest name that starts the header. Of names that differ only in case or
/// punctuation, it takes the one that the header spells out.
std::optional<std::string> take_name(Words& words, std::string_view header, const Words& known) {
  std::optional<std::string> best;
  std::pair<std::size_t, std::size_t> best_fit{};
  for (const std::string& name : known) {
    const Words own = header_words(name).words;
    const std::pair fit(own.size(), header.find(name) == std::string_view::npos ? 0 : name.size());
    if (own.size() > words.size() || !std::equal(own.begin(), own.end(), words.begin()) || fit <= best_fit)
      continue;
    best = name;
    best_fit = fit;
  }
  words.erase(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(best_fit.first));
  return best;
}

/// With no names to go by, the name is what is left when the words for a component are taken off the end.
ChannelMatch match_unknown_channel(std::string_view header) {
  const HeaderWords parsed = header_words(header);
  auto end = parsed.words.end();
  while (end - parsed.words.begin() > 1 && component_of({end - 1, parsed.words.end()}, "")) --end;
  const std::string lower = lower_case(header);
  std::size_t length = 0;
  for (auto word = parsed.words.begin(); word != end; ++word)
    length = lower.find(*word, length) + word->size();
  const std::string_view name = length == 0 ? header : header.substr(0, length);
  const std::size_t at = std::min(name.find('@'), name.size());
  return {std::string(trimmed(name.substr(0, at))),
          std::string(trimmed(name.substr(std::min(at + 1, name.size())))),
          component_of({end, parsed.words.end()}, parsed.unit).value_or(Component::value)};
}

std::optional<ChannelMatch> match_channel(std::string_view header, const Words& known) {
  if (std::ranges::count(known, header) > 0) return ChannelMatch{std::string(header)};
  auto [words, unit] = header_words(header);
  ChannelMatch match{take_name(words, header, known).value_or("")};
  if (!words.empty() && words[0] == "@") {
    words.erase(words.begin());
    match.input = take_name(words, header, known).value_or("");
    if (match.input.empty()) return std::nullopt;
  }
  const std::optional<Component> component = component_of(words, unit);
  if (match.name.empty() || !component) return std::nullopt;
  match.component = *component;
  return match;
}

/// Gives the mapped columns the headers that they would have had in the standard form.
std::vector<std::string> standard_headers(const DataTable& table, const TableOptions& options) {
  Words written;
  for (const auto& column : table.columns) written.push_back(column.header);
  Words headers = written;
  for (const auto& [name, own] : options.columns) {
    for (std::size_t part = 0; part < own.size(); ++part) {
      auto found = std::ranges::find(written, own[part]);
      if (found == written.end())
        found =
            std::ranges::find_if(written, [&](const auto& one) { return is_same_header(one, own[part]); });
      if (found == written.end()) {
        throw InputError(table.source, fmt::format("there is no column '{}', which 'columns' names; {}",
                                                   own[part], suggestion(own[part], written)));
      }
      constexpr std::array suffixes{"", "_re", "_im", "_abs", "_db", "_phase", "_deg", "_rad", "_coh"};
      Component component = match_unknown_channel(*found).component;
      if (component == Component::value && own.size() > 1)
        component = part == 0 ? Component::real : Component::imaginary;
      if (part == 2) component = Component::coherence;
      const bool says_component = match_unknown_channel(name).component != Component::value;
      headers[found - written.begin()] =
          fmt::format("{}{} [{}]", name, says_component ? "" : suffixes[static_cast<int>(component)],
                      header_words(*found).unit);
    }
  }
  return headers;
}

/// Puts a channel together from its columns.
class ChannelBuilder {
 public:
  void add(const DataTable& table, std::size_t column, Component component, double factor) {
    const std::string& header = table.columns[column].header;
    VectorXd values = table.values(column);
    if (component == Component::decibels) {
      values = (values * (std::numbers::ln10 / 20)).array().exp();
      component = Component::magnitude;
    }
    if (component == Component::phase) {
      if (!(values.array().abs() > 2.5 * two_pi).any()) {
        throw InputError(table.source,
                         fmt::format("'{}' may be in degrees or radians; add [deg] or [rad] to it", header));
      }
      component = Component::degrees;
    }
    if (component == Component::degrees) {
      values *= two_pi / 360;
      component = Component::radians;
    }
    if (component == Component::value) component = Component::real;
    if (component <= Component::magnitude) values *= factor;
    if (!parts_.emplace(component, std::move(values)).second) {
      throw InputError(table.source,
                       fmt::format("'{}' repeats what another column holds; remove or rename one", header));
    }
    headers_.push_back(header);
  }

  [[nodiscard]] TableChannel build(const std::pair<std::string, std::string>& names,
                                   const Source& source) const {
    using enum Component;
    TableChannel channel{names.first, names.second, TableChannel::Form::complex, {}, {}, headers_};
    if (parts_.contains(real) && parts_.contains(imaginary)) {
      channel.values = parts_.at(real).cast<Complex>();
      channel.values.imag() = parts_.at(imaginary);
    } else if (parts_.contains(magnitude) && parts_.contains(radians)) {
      channel.values = parts_.at(magnitude).binaryExpr(parts_.at(radians), [](double size, double angle) {
        return size * Complex(std::cos(angle), std::sin(angle));
      });
    } else if (parts_.contains(imaginary) || parts_.contains(radians) ||
               parts_.contains(real) == parts_.contains(magnitude)) {
      throw InputError(source, fmt::format("'{}' is not enough for '{}'; give the real and the imaginary "
                                           "part, or the magnitude and the phase",
                                           fmt::join(headers_, "' with '"), channel.name));
    } else {
      channel.form = parts_.contains(real) ? TableChannel::Form::real : TableChannel::Form::amplitude;
      channel.values = parts_.at(parts_.contains(real) ? real : magnitude).cast<Complex>();
    }
    if (parts_.contains(coherence)) channel.coherence = parts_.at(coherence);
    return channel;
  }

 private:
  std::map<Component, VectorXd> parts_;
  Words headers_;
};

void add_role(const RoleMatch& match, std::size_t column, MeasurementTable& table) {
  const DataTable::Column& own = table.data.columns[column];
  if (!match.factor)
    throw InputError(table.data.source,
                     fmt::format("the unit of '{}' is not known; use Hz, s or %", own.header));
  if (!table.roles
           .emplace(match.role, table.data.values(column) * (own.has_percent_signs ? 1 : *match.factor))
           .second) {
    // Some analysers repeat the abscissa beside each channel.
    if (table.roles[match.role] == table.data.values(column) * *match.factor) return;
    throw InputError(table.data.source,
                     fmt::format("'{}' repeats what another column holds; remove or rename one", own.header));
  }
}

/// Columns that only number or describe the rows.
bool is_label(const std::string& header) {
  constexpr std::array labels{"",      "mode", "modeno",  "no",          "nr",   "index", "id",
                              "label", "name", "comment", "description", "note", "notes"};
  return std::ranges::count(labels, fmt::format("{}", fmt::join(header_words(header).words, ""))) > 0;
}

void understand_columns(const TableOptions& options, MeasurementTable& table) {
  const DataTable& data = table.data;
  const auto warn = [&](const std::string& message) {
    table.warnings.emplace_back(InputError(data.source, message).what());
  };
  const Words headers = standard_headers(data, options);
  std::map<std::pair<std::string, std::string>, ChannelBuilder> builders;
  std::vector<std::pair<std::string, std::string>> order;
  for (std::size_t k = 0; k < headers.size(); ++k) {
    const HeaderWords words = header_words(headers[k]);
    std::optional<ChannelMatch> match = match_channel(headers[k], options.channels.value_or(Words{}));
    if (const auto role = role_of(words); role && (!match || words.words.size() > 1)) {
      add_role(*role, k, table);
      continue;
    }
    if (!match && is_label(headers[k])) continue;
    if (!match && !options.channels && data.columns[k].fault.empty())
      match = match_unknown_channel(headers[k]);
    if (!match) {
      warn(fmt::format("the column '{}' matches no sensor, and is left out; {}", headers[k],
                       suggestion(headers[k], options.channels.value_or(Words{}))));
      continue;
    }
    const std::optional<double> factor = match->component == Component::decibels ? 1 : si_factor(words.unit);
    if (!factor)
      warn(fmt::format("the unit of '{}' is not known, so it is taken to be the model's",
                       data.columns[k].header));
    const std::pair key(match->name, match->input);
    if (!builders.contains(key)) order.push_back(key);
    builders[key].add(data, k, match->component, factor.value_or(1));
  }
  for (const auto& key : order) table.channels.push_back(builders[key].build(key, data.source));
}

}  // namespace

std::optional<double> MeasurementTable::entry(Role role, Index row) const {
  const auto found = roles.find(role);
  return found == roles.end() || std::isnan(found->second[row]) ? std::nullopt
                                                                : std::optional(found->second[row]);
}

const VectorXd& MeasurementTable::full_column(Role role, const std::string& name) const {
  if (!roles.contains(role))
    throw InputError(data.source,
                     fmt::format("there is no column '{}'; add it, or name it in 'columns'", name));
  for (Index row = 0; row < data.rows(); ++row) {
    if (!entry(role, row))
      throw InputError(data.at(row), fmt::format("'{}' is empty; fill it in, or remove the row", name));
  }
  return roles.at(role);
}

MeasurementTable read_measurement_table(const Path& file, const TableOptions& options) {
  const auto is_abscissa = [](std::string_view header) {
    const std::optional<RoleMatch> match = role_of(header_words(header));
    return match && (match->role == Role::frequency || match->role == Role::damped_frequency ||
                     match->role == Role::time);
  };
  const auto is_key = [&](std::string_view header) {
    return is_abscissa(header) || std::ranges::any_of(options.columns, [&](const auto& item) {
             return is_abscissa(item.first) && is_same_header(item.second.front(), header);
           });
  };
  MeasurementTable table{parse_table(read_text(file, options.encoding), file, is_key)};
  table.warnings = table.data.warnings;
  understand_columns(options, table);
  return table;
}

}  // namespace flextune::io
