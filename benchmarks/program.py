"""Runs the built program, or a peer, as a user would."""

import json
import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("FLEXTUNE", ROOT / "build" / "flextune")).resolve()


@dataclass
class Run:
    status: int
    result: dict[str, Any]
    seconds: float
    peak_mb: float


def measured(folder: Path, command: list[str | Path], **variables: str) -> Run:
    """Runs a command in `folder`, where it may write `out/result.json`."""
    file = folder / "out" / "result.json"
    file.unlink(missing_ok=True)
    # A child of this process would start its count of memory at ours. One of GNU time starts near zero.
    timer = shutil.which("time")
    if timer is None:
        raise SystemExit("The benchmarks need GNU time: scripts/install-packages time")
    start = time.perf_counter()
    with (folder / "log").open("w") as log:
        timed: list[str | Path] = [timer, "--format=%M", "--output=peak", *command]
        status = subprocess.run(timed, cwd=folder, env=os.environ | variables, stdout=log, stderr=log).returncode
    seconds = time.perf_counter() - start
    result = json.loads(file.read_text()) if file.exists() else {}
    return Run(status, result, seconds, int((folder / "peak").read_text().split()[-1]) / 1024)


def flextune(folder: Path, *arguments: str) -> Run:
    """Runs a command in `folder`, with its results in `out` and its cache in `cache`."""
    return measured(folder, [PROGRAM, *arguments], FLEXTUNE_CACHE=str(folder / "cache"))
