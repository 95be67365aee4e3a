#!/usr/bin/python3
"""The time and the memory that `inspect` takes to read a large binary universal file."""

import argparse
import array
import math
import resource
import statistics
import sys
import tempfile
from pathlib import Path

from program import flextune

PERIOD = 4096


def write_file(file: Path, megabytes: int, functions: int) -> int:
    """Sines in single precision, which doubles in size when it is read. Returns the points of each."""
    period = array.array("f", (math.cos(2 * math.pi * k / PERIOD) for k in range(PERIOD))).tobytes()
    periods = megabytes * 10**6 // (functions * len(period))
    points = periods * PERIOD
    byte_order = 1 if sys.byteorder == "little" else 2
    with file.open("wb") as stream:
        for node in range(1, functions + 1):
            lines = ["    -1", f"    58b{byte_order:6}{2:6}{11:12}{4 * points:12}{0:6}{0:6}{0:12}{0:12}"]
            lines += ["NONE"] * 5
            lines.append(f"{1:5}{0:10}{0:5}{0:10} {'NONE':10}{node:10}{3:4} {'NONE':10}{0:10}{0:4}")
            lines.append(f"{2:10}{points:10}{1:10}{0:13.5E}{1e-4:13.5E}{0:13.5E}")
            lines += [f"{code:10}    0    0    0 {'NONE':20} NONE" for code in (17, 12, 0, 0)]
            stream.write("\n".join([*lines, ""]).encode())
            stream.writelines([period] * periods)
            stream.write(b"    -1\n")
    return points


def processor_seconds() -> float:
    """Of all finished runs. Unlike the time on the clock, it hardly depends on what else the machine does."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=200)
    megabytes = parser.parse_args().megabytes
    print("| functions | file, MB | seconds | processor seconds | peak memory, MB | over the file's size |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "large.unv"
        for functions in (1, 64, 2000):
            points = write_file(file, megabytes, functions)
            before = processor_seconds()
            runs = [flextune(file.parent, "inspect", file.name) for _ in range(5)]
            used = (processor_seconds() - before) / len(runs)
            read = runs[0].result["functions"]
            assert [one["points"] for one in read] == [points] * functions
            assert math.isclose(read[-1]["last"][0], math.cos(2 * math.pi / PERIOD), rel_tol=1e-7)
            size, peak = file.stat().st_size / 1e6, max(run.peak_mb for run in runs) * 2**20 / 1e6
            seconds = statistics.median(run.seconds for run in runs)
            print(f"| {functions} | {size:.0f} | {seconds:.2f} | {used:.2f} | {peak:.0f} | {peak / size:.2f} |")


if __name__ == "__main__":
    main()
