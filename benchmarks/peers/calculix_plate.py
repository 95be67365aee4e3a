"""The plate of benchmarks/models/plate-modes.toml for CalculiX, in eight-node shells."""

import itertools
from pathlib import Path


def write_deck(file: Path, elements: int, modes: int) -> None:
    side = 2 * elements + 1

    def number(i: int, j: int) -> int:
        return 1 + i + side * j

    grid = [(i, j) for j, i in itertools.product(range(side), repeat=2) if i % 2 == 0 or j % 2 == 0]
    lines = ["*NODE", *(f"{number(i, j)}, {5 * i / elements:.10g}, {5 * j / elements:.10g}, 0" for i, j in grid)]
    lines.append("*ELEMENT, TYPE=S8R, ELSET=PLATE")
    around = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    for k, (j, i) in enumerate(itertools.product(range(0, side - 1, 2), repeat=2), 1):
        lines.append(", ".join(map(str, [k, *(number(i + di, j + dj) for di, dj in around)])))
    lines += ["*BOUNDARY", *(f"{number(0, j)}, 1, 6" for j in range(side))]
    lines += ["*MATERIAL, NAME=METAL", "*ELASTIC", "2e11, 0.3", "*DENSITY", "8000"]
    lines += ["*SHELL SECTION, ELSET=PLATE, MATERIAL=METAL", "0.05"]
    lines += ["*STEP", "*FREQUENCY", str(modes), "*END STEP"]
    file.write_text("\n".join(lines) + "\n")


def read_frequencies(file: Path, modes: int) -> list[float]:
    """In Hz, from the first table of a .dat file."""
    rows = [line.split() for line in file.read_text().splitlines()]
    return [float(row[3]) for row in rows if len(row) == 5 and row[0].isdigit()][:modes]
