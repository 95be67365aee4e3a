#!/usr/bin/python3
"""How often value +- 1.96 sd holds the truth, over noisy repeats of one modal test."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from program import flextune
from random_structures import FAMILIES


def coverage(family: str, is_stated: bool, repeats: int, folder: Path) -> list[float]:
    """In per cent, for each parameter."""
    random = np.random.default_rng(7)
    structure = FAMILIES[family](random, folder)
    structure.write_model(folder, {name: value * random.uniform(0.8, 1.25) for name, value in structure.truth.items()})
    held = dict.fromkeys(structure.truth, 0)
    for _ in range(repeats):
        structure.write_modes(folder, random, is_stated)
        for name, found in flextune(folder, "update", "model.toml", "modes.csv").result["parameters"].items():
            held[name] += abs(found["value"] - structure.truth[name]) <= 1.96 * (found["sd"] or 0)
    return [100 * count / repeats for count in held.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", default=list(FAMILIES), choices=list(FAMILIES))
    parser.add_argument("--repeats", type=int, default=500)
    parser.add_argument("--noise", nargs="+", default=["stated", "estimated"], choices=["stated", "estimated"])
    options = parser.parse_args()
    for family in options.families:
        for noise in options.noise:
            with tempfile.TemporaryDirectory() as scratch:
                shares = coverage(family, noise == "stated", options.repeats, Path(scratch))
            print(
                f"{family:10} noise {noise:9} {np.mean(shares):.1f} %; "
                f"by parameter {min(shares):.1f} to {max(shares):.1f} %",
                flush=True,
            )


if __name__ == "__main__":
    main()
