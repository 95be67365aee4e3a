"""The command of a pip installation. It stands outside the package, so that it need not wait for NumPy."""

import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "flextune", "flextune")
    os.execv(program, ["flextune", *sys.argv[1:]])
