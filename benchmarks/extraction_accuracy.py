#!/usr/bin/python3
"""How well `extract` finds the modes of random structures from noisy responses and records, unaided."""

import argparse
import statistics
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from program import flextune

Random = np.random.Generator
STEP = 1e-3


@dataclass
class Structure:
    """Modes of unit modal mass; the forces act at the first sensors."""

    hz: NDArray[Any]
    damping: NDArray[Any]
    shapes: NDArray[Any]

    def accelerance(self, hz: NDArray[Any], inputs: int) -> NDArray[Any]:
        """By line, sensor and input."""
        ratio = hz[:, None] / self.hz
        modal = -(ratio**2) / (1 - ratio**2 + 2j * self.damping * ratio)
        return np.einsum("fr,or,ir->foi", modal, self.shapes, self.shapes[:inputs])

    def respond(self, forces: NDArray[Any]) -> NDArray[Any]:
        """The periodic response to band-limited forces, each a column."""
        spectra = np.fft.rfft(forces, axis=0)
        responses = self.accelerance(np.fft.rfftfreq(len(forces), STEP), forces.shape[1])
        return np.fft.irfft(np.einsum("foi,fi->fo", responses, spectra), axis=0)


def random_structure(random: Random, modes: int, sensors: int) -> Structure:
    """Modes from 20 to 280 Hz with 0.5 to 3 % of damping, and three more from 600 Hz up."""
    gap = 260 / modes
    hz = np.append(20 + gap * (np.arange(modes) + random.uniform(0.15, 0.85, modes)), random.uniform(600, 1500, 3))
    shapes = random.uniform(0.2, 1, (sensors, len(hz))) * random.choice([-1, 1], (sensors, len(hz)))
    return Structure(hz, random.uniform(0.005, 0.03, len(hz)), shapes)


def save(file: Path, names: list[str], columns: NDArray[Any]) -> None:
    np.savetxt(file, columns, fmt="%.9g", delimiter=",", header=",".join(names), comments="")


def write_responses(random: Random, structure: Structure, inputs: int, noise: float, file: Path) -> None:
    hz = np.arange(1, 1201) * 0.25
    values = structure.accelerance(hz, inputs).reshape(len(hz), -1)
    size = noise * np.sqrt(np.mean(abs(values) ** 2, axis=0) / 2)
    values = values + size * (random.normal(size=values.shape) + 1j * random.normal(size=values.shape))
    names = [f"s{o}@s{i}_{part}" for o in range(len(structure.shapes)) for i in range(inputs) for part in ("re", "im")]
    save(file, ["frequency_hz", *names], np.column_stack([hz, np.ascontiguousarray(values).view(float)]))


def write_records(random: Random, structure: Structure, records: list[NDArray[Any]], noise: float, file: Path) -> None:
    """The noise is a share of each reading's RMS, and a tenth as much of each force's."""
    blocks = []
    for forces in records:
        readings = structure.respond(forces)[-min(len(forces), 32768) :]
        signals = np.column_stack([forces[-len(readings) :], readings])
        shares = np.repeat([0.1 * noise, noise], [forces.shape[1], readings.shape[1]])
        signals += shares * signals.std(axis=0) * random.normal(size=signals.shape)
        blocks.append(np.column_stack([STEP * np.arange(len(signals)), signals]))
    names = [f"force@s{i}" for i in range(records[0].shape[1])] + [f"s{o}" for o in range(len(structure.shapes))]
    save(file, ["time_s", *names], np.vstack(blocks))


def write_hits(random: Random, structure: Structure, inputs: int, noise: float, file: Path) -> None:
    records = [np.zeros((4096, inputs)) for _ in range(4 * inputs)]
    for hit, forces in enumerate(records):
        forces[40:43, hit % inputs] = random.uniform(50, 150) * np.array([0.4, 1, 0.4])
    write_records(random, structure, records, noise, file)


def write_shakers(random: Random, structure: Structure, inputs: int, noise: float, file: Path) -> None:
    write_records(random, structure, [random.normal(size=(65536, inputs))], noise, file)


@dataclass
class Scenario:
    name: str
    write: Callable[[Random, Structure, int, float, Path], None]
    modes: int
    sensors: int
    inputs: int
    noise: float


SCENARIOS = [
    Scenario("exact responses", write_responses, 8, 4, 1, 0),
    Scenario("responses", write_responses, 8, 4, 1, 0.05),
    Scenario("very noisy responses", write_responses, 8, 4, 1, 0.3),
    Scenario("one response", write_responses, 8, 1, 1, 0.05),
    Scenario("dense modes", write_responses, 25, 16, 2, 0.05),
    Scenario("4 hammer hits", write_hits, 8, 4, 1, 0.2),
    Scenario("two random shakers", write_shakers, 8, 4, 2, 0.2),
]


def measure(scenario: Scenario, trials: int, folder: Path) -> str:
    """A mode is found if an extracted one lies within its half-power half-width."""
    errors, invented, seconds = [], 0, []
    for seed in range(trials):
        random = np.random.default_rng(seed)
        structure = random_structure(random, scenario.modes, scenario.sensors)
        scenario.write(random, structure, scenario.inputs, scenario.noise, folder / "data.csv")
        run = flextune(folder, "extract", "data.csv", "--to", "300")
        seconds.append(run.seconds)
        left = list(run.result["modes"])
        for hz, damping in zip(structure.hz[: scenario.modes], structure.damping, strict=True):
            distances = [abs(mode["frequency_hz"] / hz - 1) for mode in left]
            if distances and min(distances) < damping:
                mode = left.pop(int(np.argmin(distances)))
                errors.append([min(distances), mode["damping_ratio"] / damping - 1])
        invented += len(left)
    frequency, damping = 100 * np.sqrt(np.mean(np.square(errors), axis=0))
    return (
        f"| {scenario.name} | {scenario.sensors} x {scenario.inputs} | {100 * scenario.noise:g} % "
        f"| {len(errors)} of {trials * scenario.modes} | {invented} | {frequency:.2g} % | {damping:.2g} % "
        f"| {statistics.median(seconds):.2f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=10)
    trials = parser.parse_args().trials
    print("| data | sensors x inputs | noise | found | invented | frequency error | damping error | seconds |")
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for scenario in SCENARIOS:
            print(measure(scenario, trials, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
