"""What the comparisons share: runs in turn, medians, and the table."""

import os
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

from program import Run, measured

HERE = Path(__file__).resolve().parent
CORES = len(os.sched_getaffinity(0))


def model_text(name: str) -> str:
    return (HERE / "models" / f"{name}.toml").read_text()


def python_peer(folder: Path, script: str, arguments: str) -> Run:
    """BLAS keeps to one thread, which is quicker on matrices this small."""
    return measured(folder, [sys.executable, HERE / "peers" / script, *arguments.split()], OPENBLAS_NUM_THREADS="1")


def checked(run: Run, folder: Path) -> Run:
    if run.status != 0:
        raise SystemExit(f"A run failed:\n{(folder / 'log').read_text()[-2000:]}")
    return run


def in_turn(rounds: int, *contestants: Callable[[], Run]) -> list[list[Run]]:
    """Each one's runs. They take turns, so that a slow minute of the machine falls on all."""
    turns = [[contestant() for contestant in contestants] for _ in range(rounds)]
    return [list(runs) for runs in zip(*turns, strict=True)]


def seconds(runs: list[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def solver_seconds(runs: list[Run]) -> float:
    return statistics.median(run.result["solver_seconds"] for run in runs)


def peak_mb(runs: list[Run]) -> float:
    return max(run.peak_mb for run in runs)


def table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


def process_row(name: str, runs: list[Run], ours: list[Run]) -> list[str]:
    return [name, f"{seconds(runs):.3g}", f"{seconds(runs) / seconds(ours):.1f}", f"{peak_mb(runs):.0f}"]


PROCESS_HEADER = ["program", "seconds", "over flextune's", "peak MB"]
