"""Measures flextune beside its peers, and prints the tables of docs/performance.md."""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from contest import HERE
from growth import growth
from linear_contests import footbridge, plate
from program import PROGRAM
from simulation_contests import reduced_plate, simulations


def kernels() -> None:
    print(flush=True)
    subprocess.run([PROGRAM.with_name("kernel_benchmark")], cwd=HERE / "models", check=True)


def main() -> None:
    parts: dict[str, Callable[[Path], None]] = {
        "plate": lambda folder: plate(folder, options.rounds),
        "simulations": lambda folder: simulations(folder, options.rounds, options.plot),
        "footbridge": lambda folder: footbridge(folder, options.rounds),
        "reduced": lambda folder: reduced_plate(folder, options.rounds),
        "growth": growth,
        "kernels": lambda _: kernels(),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)} (default: all)")
    parser.add_argument("--rounds", type=int, default=3, help="times are the medians of so many runs")
    parser.add_argument("--plot", type=Path, default=PROGRAM.with_name("time-at-equal-error.png"))
    options: argparse.Namespace = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    for name in options.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
