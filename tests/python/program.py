"""Runs the built program as a user would."""

import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

MODEL = """[parameters]
k = 4e4
[[material]]
name = "alloy"
young = 7e10
poisson = 0.3
density = 2700
[[body]]
name = "hub"
mass = 20
center = [0, 0, 0]
inertia = { xx = 2, yy = 3, zz = 4 }
[[mount]]
on = "hub"
at = [0.3, 0.2, 0]
stiffness = ["k", "2*k", "3*k"]
rotational_stiffness = [1e4, 2e4, 3e4]
[[beam]]
name = "boom"
from = [0, 0, 0]
to = [1, 0, 0]
material = "alloy"
section = { width = 0.02, height = 0.01 }
clamped_to = "hub"
modes = 4
damping_ratio = 0.01
[[sensor]]
name = "tip"
on = "boom"
at = [1, 0, 0]
direction = "z"
"""

CHAIN = """mass = [{ name = "x", mass = 1 }, { name = "y", mass = 2 }]
spring = [{ between = ["ground", "x"], stiffness = "k", damping = 0.2 }, { between = ["x", "y"], stiffness = 300 }]
load = [{ on = "x", force = 1 }]
simulation = { duration = 1, output_step = 0.25 }
parameters = { k = 100 }
"""


@dataclass
class Run:
    status: int
    errors: str
    megabytes: float


def run(*arguments, **options):
    with tempfile.TemporaryFile() as errors:
        options = {"stdout": subprocess.DEVNULL, "stderr": errors, **options}
        process = subprocess.Popen(["flextune", *arguments], **options)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        return Run(process.returncode, errors.read().decode(), usage.ru_maxrss / 1e3)


def run_on(text, command="check", *arguments):
    Path("model.toml").write_text(text)
    return run(command, "model.toml", *arguments)


def changed(old, new, text=MODEL):
    assert old in text
    return text.replace(old, new, 1)


def result(folder="out"):
    return json.loads(Path(folder, "result.json").read_text())


def files(folder="out"):
    return sorted(str(file.relative_to(folder)) for file in Path(folder).rglob("*") if file.is_file())
