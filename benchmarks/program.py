"""Runs the built program, as a user would."""

import json
import os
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


def flextune(folder: Path, *arguments: str) -> Run:
    """Runs a command in `folder`, with its results in `out` and its cache in `cache`."""
    start = time.perf_counter()
    with (folder / "log").open("w") as log:
        environment = {**os.environ, "FLEXTUNE_CACHE": str(folder / "cache")}
        process = subprocess.Popen([PROGRAM, *arguments], cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    file = folder / "out" / "result.json"
    result = json.loads(file.read_text()) if file.exists() else {}
    return Run(process.returncode, result, seconds, usage.ru_maxrss / 1024)
