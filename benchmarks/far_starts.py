#!/usr/bin/python3
"""How often `update` reaches the truth when every parameter starts ten times too large or too small."""

import argparse
import statistics
import tempfile
from pathlib import Path

import numpy as np
from program import flextune
from random_structures import FAMILIES


def trial(family: str, seed: int, method: str, folder: Path) -> tuple[bool, float]:
    """Whether every parameter ends within 0.1 % of the truth, and the seconds that it took."""
    random = np.random.default_rng(seed)
    structure = FAMILIES[family](random, folder)
    structure.write_model(folder, {name: value * random.choice([0.1, 10]) for name, value in structure.truth.items()})
    structure.write_modes(folder)
    run = flextune(folder, "update", "model.toml", "modes.csv", "--method", method)
    found = run.result.get("parameters", {})
    errors = [abs(found[name]["value"] / value - 1) if found else 1 for name, value in structure.truth.items()]
    return max(errors) < 1e-3, run.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", default=list(FAMILIES), choices=list(FAMILIES))
    parser.add_argument("--methods", nargs="+", default=["default", "components", "direction"])
    parser.add_argument("--seeds", nargs=2, type=int, default=[1000, 1100], metavar=("FIRST", "END"))
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the last trial")
    options = parser.parse_args()
    seeds = range(*options.seeds)
    for family in options.families:
        for method in options.methods:
            with tempfile.TemporaryDirectory() as scratch:
                trials = [trial(family, seed, method, options.keep or Path(scratch)) for seed in seeds]
            missed = [seed for seed, (reached, _) in zip(seeds, trials, strict=True) if not reached]
            seconds = [time for _, time in trials]
            print(
                f"{family:10} {method:11} {len(seeds) - len(missed)} of {len(seeds)}; "
                f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s; first misses {missed[:8]}",
                flush=True,
            )


if __name__ == "__main__":
    main()
