#pragma once

#include "multibody/parts/nodal_mesh.hpp"
#include "multibody/parts/plate_elasticity.hpp"

namespace flextune::multibody {

/// A whole reduced mesh as one piece. `elements` are the places of each element's vectors in the mesh, row by
/// row of `grid`, and `bending` is the mesh's.
///
/// The reduced shapes are smoother than the mesh, so one rule of 16 points serves a patch of many elements. A
/// patch is halved until its rule gives the stretch of every shape. So the cost follows the number of modes,
/// and not the mesh.
PlatePiece reduced_piece(const PlateShape& shape, const Subdivision& grid,
                         const std::vector<PlateNodes>& elements, const SparseMatrix& bending,
                         const Reduction& reduction);

}  // namespace flextune::multibody
