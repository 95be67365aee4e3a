#include "io/text/unit.hpp"

#include <map>
#include <numbers>
#include <string>

#include "io/text/strings.hpp"

namespace flextune::io {
namespace {

constexpr double standard_gravity = 9.80665;

std::map<std::string, Unit> simple_units() {
  const std::map<std::string, double> lengths{{"m", 1},
                                              {"cm", 1e-2},
                                              {"mm", 1e-3},
                                              {"um", 1e-6},
                                              {"µm", 1e-6},
                                              {"μm", 1e-6},
                                              {"in", 0.0254},
                                              {"inch", 0.0254},
                                              {"ft", 0.3048},
                                              {"rad", 1},
                                              {"deg", std::numbers::pi / 180}};
  const std::map<std::string, int> rates{{"", 0},     {"/s", 1},  {"s-1", 1}, {"/s2", 2},
                                         {"/s/s", 2}, {"s-2", 2}, {"s2", 2}};
  std::map<std::string, Unit> units{
      {"g", {standard_gravity, 2}}, {"mg", {1e-3 * standard_gravity, 2}}, {"gal", {1e-2, 2}}};
  for (const auto& [length, factor] : lengths) {
    for (const auto& [rate, order] : rates) units[length + rate] = {factor, order};
  }
  const std::map<std::string, double> forces{
      {"n", 1}, {"kn", 1e3}, {"kgf", standard_gravity}, {"lbf", 4.4482216152605}, {"lb", 4.4482216152605}};
  for (const auto& [force, factor] : forces) units[force] = {.factor = factor, .is_force = true};
  return units;
}

}  // namespace

std::optional<Unit> parse_unit(std::string_view label) {
  static const std::map<std::string, Unit> units = simple_units();
  std::string text = lower_case(label);
  std::erase_if(text, [](char c) { return std::string_view("()[]^* ").find(c) != std::string_view::npos; });
  replace_all(text, "²", "2");
  replace_all(text, "sec", "s");
  if (text.empty() || text == "1" || text == "-" || text == "none") return Unit{};
  if (text == "1/kg") return Unit{.order = 2, .is_per_force = true};
  if (text.starts_with("1/n")) text = text.substr(3) + "/n";
  if (const auto found = units.find(text); found != units.end()) return found->second;
  for (std::size_t slash = text.find('/'); slash != std::string::npos; slash = text.find('/', slash + 1)) {
    const auto above = units.find(text.substr(0, slash));
    const auto below = units.find(text.substr(slash + 1));
    if (above == units.end() || below == units.end()) continue;
    return Unit{above->second.factor / below->second.factor, above->second.order, above->second.is_force,
                below->second.order, below->second.is_force};
  }
  return std::nullopt;
}

}  // namespace flextune::io
