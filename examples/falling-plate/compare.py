#!/usr/bin/env python3
"""Run the falling plate in full and reduced, and print the tip's error and the speed-up.

examples/falling-plate/compare.py [ELEMENTS [MODES]]     (from the project's root; by default 2 and 3)
"""

import csv
import json
import math
import statistics
import subprocess
import sys
from pathlib import Path


def run(formulation: str, elements: int, modes: int) -> tuple[int, float, list[float]]:
    """Returns the coordinates, the solver's median time, and the tip's displacements."""
    out = Path("out") / formulation
    out.mkdir(parents=True, exist_ok=True)
    text = Path(__file__).with_name("model.toml").read_text().replace('= "ancf"', f'= "{formulation}"')
    text = text.replace("[2, 2]", f"[{elements}, {elements}]").replace("modes = 3", f"modes = {modes}")
    (out / "model.toml").write_text(text)
    seconds = []
    for _ in range(5):
        subprocess.run(
            ["build/flextune", "simulate", out / "model.toml", "--out", out], check=True, stdout=subprocess.DEVNULL
        )
        result = json.loads((out / "result.json").read_text())
        seconds.append(result["solver_seconds"])
    with (out / "history.csv").open() as file:
        tip = [float(row[f"tip_{axis}"]) for row in csv.DictReader(file) for axis in "xyz"]
    return result["coordinates"], statistics.median(seconds), tip


def main(elements: int = 2, modes: int = 3) -> None:
    full_size, full_time, full_tip = run("ancf", elements, modes)
    size, time, tip = run("reduced", elements, modes)
    print(f"full: {full_size} coordinates, {full_time:.3g} s; reduced: {size} coordinates, {time:.3g} s")
    error = math.dist(tip, full_tip) / math.hypot(*full_tip)
    print(f"speed-up {full_time / time:.1f}; the tip differs by {error:.2%} RMS")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
