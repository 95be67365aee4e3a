#include "jobs/cache.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <cstring>

#include "io/text/text_file.hpp"

namespace flextune::jobs {
namespace {

std::optional<io::Path> cache_folder() {
  for (const auto& [variable, below] :
       {std::pair{"FLEXTUNE_CACHE", ""}, {"XDG_CACHE_HOME", "flextune"}, {"HOME", ".cache/flextune"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && *value != 0) return io::Path(value) / below;
  }
  return std::nullopt;
}

std::string digest(std::string_view bytes) {
  return fmt::format("{:016x}", std::hash<std::string_view>{}(bytes));
}

/// An entry is a digest of the rest, the key, the two sizes, and the matrices' entries.
std::string encode(const std::string& key, const ReducedPanel& panel) {
  std::string bytes = key;
  const auto append = [&](const MatrixXd& matrix) {
    bytes.append(reinterpret_cast<const char*>(matrix.data()), sizeof(double) * matrix.size());
  };
  append(Vector2d(panel.normal_modes, panel.size()));
  append(panel.basis);
  for (const MatrixXd& term : panel.terms) append(term);
  return digest(bytes) + bytes;
}

std::optional<ReducedPanel> decode(const fem::PanelReduction& plan, std::string_view bytes) {
  constexpr std::size_t digest_size = 16;
  if (bytes.size() < digest_size || !bytes.starts_with(digest(bytes.substr(digest_size)) + plan.key()))
    return std::nullopt;
  bytes.remove_prefix(digest_size + plan.key().size());
  const auto take = [&](Index rows, Index columns) {
    MatrixXd matrix(rows, columns);
    bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(matrix.data()), sizeof(double) * matrix.size()));
    return matrix;
  };
  const Eigen::Vector2i sizes = take(2, 1).cast<int>();
  ReducedPanel panel{plan.mesh, sizes[0], take(plan.mesh.coordinate_count(), sizes[1])};
  for (MatrixXd& term : panel.terms) term = take(sizes[1], sizes[1]);
  return panel;
}

}  // namespace

ReducedPanel cached_reduction(const fem::PanelReduction& plan) {
  const std::optional<io::Path> folder = cache_folder();
  if (!folder) return fem::craig_bampton(plan);
  const io::Path file = *folder / (digest(plan.key()) + ".panel");
  std::error_code ignored;
  if (std::filesystem::is_regular_file(file, ignored)) {
    if (auto panel = decode(plan, io::read_bytes(file))) return std::move(*panel);
  }
  ReducedPanel panel = fem::craig_bampton(plan);
  std::filesystem::create_directories(*folder, ignored);
  try {
    io::write_file(file, encode(plan.key(), panel));
  } catch (const InputError&) {
    return panel;  // The next run reduces it again.
  }
  return panel;
}

}  // namespace flextune::jobs
