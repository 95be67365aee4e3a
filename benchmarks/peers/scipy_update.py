"""Updates a model of [[matrices]] from its modes, as one would in SciPy: least_squares on eigsh."""

import argparse
import json
import multiprocessing
import time
import tomllib
from pathlib import Path

import numpy as np
import scipy.io
import scipy.optimize
import scipy.sparse.linalg
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Problem:
    def __init__(self, folder: Path) -> None:
        model = tomllib.loads((folder / "model.toml").read_text())
        matrices = model["matrices"][0]
        self.mass = scipy.io.mmread(folder / matrices["mass"][0]["file"]).tocsc()
        self.terms = [scipy.io.mmread(folder / term["file"]).tocsc() for term in matrices["stiffness"]]
        parameters = [model["parameters"][term["factor"]] for term in matrices["stiffness"]]
        self.start, *self.bounds = (np.array([one[key] for one in parameters]) for key in ("value", "min", "max"))
        self.dofs = [sensor["dof"] - 1 for sensor in model["sensor"]]
        table = np.loadtxt(folder / "modes.csv", delimiter=",", skiprows=1)
        self.measured_hz, self.shapes = table[:, 0], table[:, 1:] / np.linalg.norm(table[:, 1:], axis=1)[:, None]

    def paired_modes(self, factors: Array) -> tuple[Array, Array]:
        """The frequencies, and the unit shapes as rows, of the modes with the best MAC."""
        stiffness = sum(factor * term for factor, term in zip(factors, self.terms, strict=True))
        count = len(self.measured_hz) + 2
        values, vectors = scipy.sparse.linalg.eigsh(
            stiffness, count, self.mass, sigma=0, v0=np.ones(self.mass.shape[0])
        )
        shapes = (vectors[self.dofs] / np.linalg.norm(vectors[self.dofs], axis=0)).T
        cosines = self.shapes @ shapes.T
        rows, partners = scipy.optimize.linear_sum_assignment(cosines**2, maximize=True)
        return np.sqrt(values[partners]) / (2 * np.pi), np.sign(cosines[rows, partners])[:, None] * shapes[partners]

    def residuals(self, factors: Array) -> Array:
        hz, shapes = self.paired_modes(factors)
        normal = shapes - (shapes * self.shapes).sum(axis=1, keepdims=True) * self.shapes
        return np.concatenate([10 * np.log(hz / self.measured_hz), normal.ravel()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with model.toml and modes.csv")
    parser.add_argument("--tolerance", type=float, default=1e-8)
    parser.add_argument("--method", default="trf")
    parser.add_argument("--processes", type=int, default=1, help="for the finite differences")
    options = parser.parse_args()
    problem = Problem(options.folder)
    start = time.perf_counter()
    with multiprocessing.Pool(options.processes) as pool:
        fit = scipy.optimize.least_squares(
            problem.residuals,
            problem.start,
            bounds=problem.bounds,
            method=options.method,
            ftol=options.tolerance,
            workers=pool.map if options.processes > 1 else None,
        )
    seconds = time.perf_counter() - start
    hz, shapes = problem.paired_modes(fit.x)
    errors, macs = 100 * (hz / problem.measured_hz - 1), (shapes * problem.shapes).sum(axis=1) ** 2
    pairs = [{"error_percent": error, "mac": mac} for error, mac in zip(errors, macs, strict=True)]
    Path("out").mkdir(exist_ok=True)
    Path("out/result.json").write_text(json.dumps({"solver_seconds": seconds, "iterations": fit.njev, "pairs": pairs}))


if __name__ == "__main__":
    main()
