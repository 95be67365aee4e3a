#pragma once

#include "model/linear/reduced_panel.hpp"

namespace flextune::fem {

/// The terms of a free panel's stiffness and mass, on the mesh's nodal coordinates.
using ShellMatrices = shell::Terms<SparseMatrix>;

/// Meshes and assembles in deal.II. That library takes 0.4 s to load, so it sits in a module of its own,
/// which the first call opens.
ShellMatrices assemble_shell(const PanelMesh& mesh);

}  // namespace flextune::fem

/// The module's entry point.
extern "C" void flextune_assemble_shell(const flextune::PanelMesh& mesh,
                                        flextune::fem::ShellMatrices& matrices);
