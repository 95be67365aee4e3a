"""Seeded random structures with their exact modes. NumPy computes those of chains and bodies."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import scipy.linalg
from numpy.random import Generator
from numpy.typing import NDArray
from program import flextune

Array = NDArray[np.float64]


@dataclass
class Structure:
    truth: dict[str, float]
    parts: str
    sensors: list[str]
    frequencies_hz: Array = field(default_factory=lambda: np.zeros(0))
    shapes: Array = field(default_factory=lambda: np.zeros(0))  # A row for each mode.

    def solve(self, mass: Array, stiffness: Array, readings: Array) -> "Structure":
        values, vectors = scipy.linalg.eigh(stiffness, mass)
        self.frequencies_hz, self.shapes = np.sqrt(values) / (2 * np.pi), (readings @ vectors).T
        return self

    def write_model(self, folder: Path, values: dict[str, float]) -> None:
        parameters = "".join(f"{name} = {float(value)!r}\n" for name, value in values.items())
        (folder / "model.toml").write_text(f"[parameters]\n{parameters}{self.parts}")

    def write_modes(self, folder: Path, noise: Generator | None = None, is_stated: bool = False) -> None:
        """The noise is 0.2 % of each frequency, and 1 % of each shape's largest entry."""
        exact = np.column_stack([self.frequencies_hz, self.shapes / abs(self.shapes).max(axis=1, keepdims=True)])
        sd = np.full(exact.shape, 0.01)
        sd[:, 0] = 0.002 * exact[:, 0]
        rows = noise.normal(exact, sd) if noise else exact
        names = ["frequency_hz", *self.sensors]
        if is_stated:
            rows, names = np.column_stack([rows, sd[:, :2]]), [*names, "frequency_sd_hz", "shape_sd"]
        np.savetxt(folder / "modes.csv", rows, delimiter=",", header=",".join(names), comments="")


def table(kind: str, **keys: object) -> str:
    return f"\n[[{kind}]]\n" + "".join(f"{key} = {value!r}\n" for key, value in keys.items())


def chain(random: Generator, _folder: Path) -> Structure:
    """3 to 8 masses, all measured. Every spring is unknown, and every mass but the first."""
    count = int(random.integers(3, 9))
    masses, springs = 10 * 4 ** random.random(count), 2000 * 4 ** random.random(count)
    names = [f"x{k}" for k in range(count)]
    parts = ""
    for k, name in enumerate(names):
        parts += table("mass", name=name, mass=f"m{k}" if k else float(masses[0]))
        parts += table("spring", between=[names[k - 1] if k else "ground", name], stiffness=f"k{k}")
    truth = {f"m{k}": masses[k] for k in range(1, count)} | {f"k{k}": springs[k] for k in range(count)}
    stretch = np.eye(count) - np.eye(count, k=-1)
    return Structure(truth, parts, names).solve(np.diag(masses), stretch.T @ np.diag(springs) @ stretch, np.eye(count))


def mounted_body(random: Generator, _folder: Path) -> Structure:
    """Four like mounts and three triaxial sensors. The centre, the inertia and the mounts are unknown."""
    mass = float(random.uniform(50, 300))
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
    second = mass * axes @ np.diag(random.uniform(0.12, 0.35, 3) ** 2) @ axes.T
    inertia = np.trace(second) * np.eye(3) - second
    center = random.uniform([-0.06, -0.06, 0.15], [0.06, 0.06, 0.5])
    springs = mass * 200 * 5 ** random.random(3)
    truth = {f"J{a}{a}": inertia[k, k] for k, a in enumerate("xyz")}
    truth |= {"Jxy": second[0, 1], "Jyz": second[1, 2], "Jzx": second[2, 0]}
    truth |= dict(zip(["xg", "yg", "zg", "kx", "ky", "kz"], [*center, *springs], strict=True))

    def motion(point: Array) -> Array:
        return np.hstack([np.eye(3), np.cross(point - center, np.eye(3))])

    parts = table("body", name="hub", mass=mass, center=["xg", "yg", "zg"])
    parts += "inertia = { " + ", ".join(f'{name[1:]} = "{name}"' for name in truth if name[0] == "J") + " }\n"
    stiffness = np.zeros((6, 6))
    corner = random.uniform([0.2, 0.2, 0], [0.5, 0.5, 0])
    for point in corner * np.array([[1, 1, 0], [1, -1, 0], [-1, 1, 0], [-1, -1, 0]]):
        parts += table("mount", on="hub", at=point.tolist(), stiffness=["kx", "ky", "kz"])
        stiffness += motion(point).T @ np.diag(springs) @ motion(point)
    points = np.array([[0.35, 0.4, 0.8], [-0.35, 0.4, 0.1], [0.35, -0.4, 0.1]]) * random.uniform(0.7, 1.3, (3, 3))
    sensors = [f"h{k}{axis}" for k in range(3) for axis in "xyz"]
    for name in sensors:
        parts += table("sensor", name=name, on="hub", at=points[int(name[1])].tolist(), direction=name[2])
    matrix = scipy.linalg.block_diag(mass * np.eye(3), inertia)
    return Structure(truth, parts, sensors).solve(matrix, stiffness, np.vstack([motion(point) for point in points]))


def satellite(random: Generator, folder: Path) -> Structure:
    """A mounted body with two wings of unknown modulus. Its 12 modes come from the program itself."""
    structure = mounted_body(random, folder)
    for wing, side in (("north", 1), ("south", -1)):
        span, thickness = float(random.uniform(1.2, 2)), float(random.uniform(0.008, 0.015))
        structure.truth[f"E_{wing}"] = random.uniform(50e9, 80e9)
        structure.parts += table("material", name=wing, young=f"E_{wing}", poisson=0.33, density=2700)
        structure.parts += table(
            "panel", name=wing, material=wing, thickness=thickness, clamped_to="hub", elements=[8, 3], modes=10
        )
        structure.parts += f"origin = [-0.3, {0.4 * side}, 0.5]\nspan = [0, {side * span}, 0]\nchord = [0.6, 0, 0]\n"
        for k, (x, share) in enumerate([(-0.3, 0.5), (0.3, 0.5), (-0.3, 1), (0.3, 1)]):
            at = [x, side * (0.4 + share * span), 0.5]
            structure.parts += table("sensor", name=f"{wing}{k}", on=wing, at=at, direction="z")
            structure.sensors.append(f"{wing}{k}")
    structure.write_model(folder, structure.truth)
    modes = flextune(folder, "modes", "model.toml", "--count", "12").result["modes"]
    structure.frequencies_hz = np.array([mode["frequency_hz"] for mode in modes])
    structure.shapes = np.array([[mode["shape"][name] for name in structure.sensors] for mode in modes])
    return structure


FAMILIES: dict[str, Callable[[Generator, Path], Structure]] = {
    "chain": chain,
    "body": mounted_body,
    "satellite": satellite,
}
