"""A plate's modes beside CalculiX, and a footbridge's update beside SciPy."""

import shutil
from pathlib import Path

import numpy as np
import scipy.linalg
from contest import CORES, PROCESS_HEADER, checked, in_turn, model_text, process_row, python_peer, table
from numpy.typing import NDArray
from peers.calculix_plate import read_frequencies, write_deck
from program import ROOT, Run, flextune, measured

MODES = 20


def plate_modes(folder: Path, elements: int) -> Run:
    """With an empty cache."""
    shutil.rmtree(folder / "cache", ignore_errors=True)
    (folder / "model.toml").write_text(model_text("plate-modes").replace("[80, 80]", f"[{elements}, {elements}]"))
    return checked(flextune(folder, "modes", "model.toml", "--count", str(MODES)), folder)


def thin_plate_frequencies() -> list[float]:
    """Kirchhoff's theory by Ritz's method, converged to 1e-4. It owes nothing to either program."""
    degree = 30
    x, weights = np.polynomial.legendre.leggauss(degree + 4)
    free = [np.polynomial.Legendre.basis(k) for k in range(degree)]
    clamped = [shape.integ(2, lbnd=-1) for shape in free]

    def energy(along: tuple[int, int], across: tuple[int, int]) -> NDArray[np.float64]:
        def integrals(shapes: list[np.polynomial.Legendre], orders: tuple[int, int]) -> NDArray[np.float64]:
            left, right = (np.array([shape.deriv(order)(x) for shape in shapes]) for order in orders)
            return left * weights @ right.T

        return np.kron(integrals(clamped, along), integrals(free, across))

    poisson, half_side, thickness = 0.3, 5.0, 0.05
    stiffness = energy((2, 2), (0, 0)) + energy((0, 0), (2, 2)) + 2 * (1 - poisson) * energy((1, 1), (1, 1))
    stiffness += poisson * (energy((2, 0), (0, 2)) + energy((0, 2), (2, 0)))
    inverses = scipy.linalg.eigvalsh(energy((0, 0), (0, 0)), stiffness)[::-1][:MODES]
    speed = np.sqrt(2e11 / 8000 / 12 / (1 - poisson**2))
    return (speed * thickness / half_side**2 / np.sqrt(inverses) / (2 * np.pi)).tolist()


def plate(folder: Path, rounds: int) -> None:
    write_deck(folder / "plate.inp", 80, MODES)
    ours, theirs = in_turn(
        rounds,
        lambda: plate_modes(folder, 80),
        lambda: checked(
            measured(folder, ["ccx", "plate"], OMP_NUM_THREADS=str(CORES), OPENBLAS_NUM_THREADS="1"), folder
        ),
    )

    def error(frequencies: list[float]) -> str:
        return f"{100 * abs(np.divide(frequencies, thin_plate_frequencies()) - 1).max():.2f} %"

    rows = [
        [*process_row("flextune", ours, ours), error([mode["frequency_hz"] for mode in ours[0].result["modes"]])],
        [*process_row("CalculiX", theirs, ours), error(read_frequencies(folder / "plate.dat", MODES))],
    ]
    table("20 modes of a plate, 80 x 80 elements", [*PROCESS_HEADER, "largest difference from a thin plate"], rows)


def footbridge(folder: Path, rounds: int) -> None:
    case = ROOT.parent / "shared" / "cases" / "footbridge"
    if not case.is_dir():
        print("\nThe footbridge is skipped: there is no ../shared.")
        return
    # At a tolerance of 1e-2, SciPy stops with a frequency 1.9 % off.
    runs = in_turn(
        rounds,
        lambda: checked(flextune(folder, "update", str(case / "model.toml"), str(case / "modes.csv")), folder),
        lambda: checked(python_peer(folder, "scipy_update.py", f"{case} --tolerance 1e-3 --processes {CORES}"), folder),
    )
    rows = []
    for name, own in zip(["flextune", "SciPy"], runs, strict=True):
        pairs = own[0].result["pairs"]
        error, mac = max(abs(pair["error_percent"]) for pair in pairs), min(pair["mac"] for pair in pairs)
        rows.append([*process_row(name, own, runs[0]), f"{error:.2f} %", f"{mac:.3f}"])
    table("The footbridge's update", [*PROCESS_HEADER, "largest error", "least MAC"], rows)
