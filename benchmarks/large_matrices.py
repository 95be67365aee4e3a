#!/usr/bin/python3
"""Updates a membrane given as Matrix Market files: six zones of stiffness, and every other point without mass."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sparse
import scipy.sparse.linalg
from program import flextune
from random_structures import Structure, table

TRUTH = [1.3, 0.8, 1.1, 0.7, 1.2, 0.9]


def zone_matrices(rows: int, columns: int) -> list[sparse.csr_matrix]:
    """A grid of springs, held all round. Each spring belongs to the zone of the points that it joins."""

    def steps(count: int) -> sparse.csr_matrix:
        return sparse.eye(count + 1, count) - sparse.eye(count + 1, count, k=-1)

    stretch = sparse.vstack(
        [sparse.kron(steps(rows), sparse.eye(columns)), sparse.kron(sparse.eye(rows), steps(columns))]
    ).tocsr()
    stretch.eliminate_zeros()
    row, column = np.divmod(stretch.indices[stretch.indptr[:-1]], columns)
    zones = 2 * (3 * row // rows) + 2 * column // columns
    return [1e6 * stretch[zones == zone].T @ stretch[zones == zone] for zone in range(len(TRUTH))]


def write_problem(folder: Path, side: int) -> int:
    rows, columns = side * 5 // 4, side * 4 // 5
    zones = zone_matrices(rows, columns)
    mass = sparse.diags((np.add.outer(np.arange(rows), np.arange(columns)) % 2).ravel() * 1e-3).tocsr()
    for name, matrix in [("M", mass), *((f"K{k}", zone) for k, zone in enumerate(zones))]:
        scipy.io.mmwrite(folder / f"{name}.mtx", matrix, symmetry="symmetric")
    stiffness = sum(factor * zone for factor, zone in zip(TRUTH, zones, strict=True))
    values, vectors = scipy.sparse.linalg.eigsh(sparse.csc_matrix(stiffness), 6, mass, sigma=0)
    dofs = np.random.default_rng(1).choice(rows * columns, 20, replace=False).tolist()
    terms = ", ".join(f'{{ file = "K{k}.mtx", factor = "k{k}" }}' for k in range(len(TRUTH)))
    parts = table("matrices", name="membrane") + f'mass = [{{ file = "M.mtx" }}]\nstiffness = [{terms}]\n'
    parts += "".join(table("sensor", name=f"s{dof}", on="membrane", dof=dof + 1) for dof in dofs)
    structure = Structure({}, parts, [f"s{dof}" for dof in dofs], np.sqrt(values) / (2 * np.pi), vectors[dofs].T)
    structure.write_model(folder, {f"k{k}": 1 for k in range(len(TRUTH))})
    structure.write_modes(folder)
    return rows * columns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=320, help="the root of the number of points")
    with tempfile.TemporaryDirectory() as scratch:
        size = write_problem(Path(scratch), parser.parse_args().side)
        run = flextune(Path(scratch), "update", "model.toml", "modes.csv")
    error = max(abs(run.result["parameters"][f"k{k}"]["value"] / value - 1) for k, value in enumerate(TRUTH))
    print(f"{size} degrees of freedom: {run.seconds:.1f} s, {run.peak_mb:.0f} MB; largest relative error {error:.1e}")


if __name__ == "__main__":
    main()
