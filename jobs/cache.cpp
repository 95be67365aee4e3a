#include "jobs/cache.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cstdlib>

#include "io/component_file.hpp"

namespace flextune::jobs {
namespace {

constexpr std::string_view extension = ".reduction";

std::optional<io::Path> cache_folder() {
  for (const auto& [variable, below] :
       {std::pair{"FLEXTUNE_CACHE", ""}, {"XDG_CACHE_HOME", "flextune"}, {"HOME", ".cache/flextune"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && *value != 0) return io::Path(value) / below;
  }
  return std::nullopt;
}

/// Removes the oldest entries, until the rest fit in the cache's room. Another run may be doing the same.
void make_room(const io::Path& folder) {
  constexpr std::uintmax_t room = 4'000'000'000;
  const auto yesterday = std::filesystem::file_time_type::clock::now() - std::chrono::hours(24);
  std::error_code error;
  std::multimap<std::filesystem::file_time_type, io::Path, std::greater<>> newest_first;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::filesystem::file_time_type time = entry.last_write_time(error);
    if (error) continue;
    if (entry.path().extension() == extension) newest_first.emplace(time, entry.path());
    // A run that was killed left this.
    if (entry.path().filename().string().starts_with(io::partial_prefix) && time < yesterday)
      std::filesystem::remove(entry, error);
  }
  std::uintmax_t used = 0;
  for (const auto& [time, file] : newest_first) {
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    if (!error) used += size;
    if (used > room) std::filesystem::remove(file, error);
  }
}

/// Empty if the file is missing, damaged, or another plan's.
std::optional<ReducedComponent> read_entry(const io::Path& file, const std::string& key) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) return std::nullopt;
  try {
    io::ComponentFile entry = io::read_component(file);
    if (entry.note == key) return std::move(entry.component);
  } catch (const InputError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

ReducedComponent cached_reduction(const fem::ReductionPlan& plan) {
  const std::optional<io::Path> folder = cache_folder();
  if (!folder) return fem::craig_bampton(plan);
  const std::string key = plan.key();
  const io::Path file = *folder / fmt::format("{:016x}{}", std::hash<std::string>{}(key), extension);
  if (std::optional<ReducedComponent> cached = read_entry(file, key)) {
    // The entry may have been made with all stiffness, or all mass, in another scale.
    cached->zones = plan.zones;
    cached->point_masses = plan.point_masses;
    return std::move(*cached);
  }
  ReducedComponent reduced = fem::craig_bampton(plan);
  std::error_code ignored;
  std::filesystem::create_directories(*folder, ignored);
  make_room(*folder);
  try {
    io::write_file(file, io::component_bytes(reduced, key));
  } catch (const InputError&) {
    return reduced;  // The next run reduces it again.
  }
  return reduced;
}

}  // namespace flextune::jobs
