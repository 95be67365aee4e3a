// What flexible parts are made of: the tables `material` and `layup`, and the keys that refer to them.
#pragma once

#include <map>
#include <string>

#include "io/model_file/table.hpp"
#include "model/sections/material.hpp"

namespace flextune::io {

class Materials {
 public:
  Materials(const Table& root, VectorXd p);

  [[nodiscard]] Material material(const Value& name) const;
  /// A shell's wall: `material` and `thickness`, or `layup`; and `mass_per_area`.
  [[nodiscard]] Layup wall(const Table& table) const;
  /// A beam's `section`, and its `mass_per_length`.
  [[nodiscard]] Section section(const Table& table) const;

 private:
  [[nodiscard]] Ply ply(const Table& table) const;

  VectorXd p_;
  std::map<std::string, Material> materials_;
  std::map<std::string, Layup> layups_;
};

}  // namespace flextune::io
