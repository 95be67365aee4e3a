"""Input past a limit, or that claims a size that it does not have, is refused with little memory."""

import os
from pathlib import Path

import pytest
from program import CHAIN, MODEL, changed, run_on

MATRICES = 'matrices = [{ name = "a", mass = [{ file = "data" }], stiffness = [{ file = "data" }] }]'
MESH = 'component = [{ name = "a", mesh = "data" }]'
SAVED = 'component = [{ name = "a", file = "data" }]'
TEST = CHAIN + 'test = [{ file = "data" }]'
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n"
GMSH = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
PANEL = MODEL + '[[panel]]\nname = "p"\norigin = [0, 0, 0]\nspan = [1, 0, 0]\nchord = [0, 1, 0]\nmaterial = "alloy"\n'
NET = MODEL + '[[net]]\nname = "n"\ncorners = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]\nmaterial = "alloy"\n'
OP4 = "       3       3       6       2K       1P,3E12.5\n       4       1       1\n 1.0\n"


def masses(count):
    return "".join(f'[[mass]]\nname = "m{k}"\nmass = 1\n' for k in range(count))


# The model, the file `data` or its size, and what the message says.
CASES = {
    "model file": ("#" * 4_000_001, "", "bytes in a model file"),
    "mesh file": (MESH, 100_000_001, "bytes in a mesh file"),
    "table file": (TEST, 2_000_000_001, "bytes in a file of data"),
    "matrix file": (MATRICES, 2_000_000_001, "bytes in a file of data"),
    "saved component": (SAVED, 16_000_000_001, "bytes in a saved component"),
    "brackets": ("a = " + "[" * 100_000, "", "levels"),
    "dotted keys": ("a." * 1_000_000 + "a = 1", "", "levels"),
    "name": (changed('"tip"', f'"{"a" * 201}"'), "", "bytes in a name"),
    "parameters": ("[parameters]\n" + "".join(f"p{k} = 1\n" for k in range(2001)), "", "2001 parameters"),
    "parts": (masses(20_001), "", "tables of one kind"),
    "panel": (PANEL + "thickness = 0.01\nelements = [1000, 1000]", "", "elements in a part"),
    "net": (NET + "section = { diameter = 0.001 }\nmeshes = 200\nelements = 100", "", "elements in a part"),
    "nodes": (MESH, GMSH + "$Nodes\n1 9000000000 1 9000000000\n", "nodes in a mesh file"),
    "elements": (MESH, GMSH + "$Elements\n1 400001 1 400001\n", "elements in a part"),
    "groups": (MESH, GMSH + "$PhysicalNames\n10001\n" + "".join(f'1 {k} "a"\n' for k in range(10_001)), "groups"),
    "matrix rows": (MATRICES, MARKET + "9000000000 9000000000 1\n1 1 1\n", "rows or columns"),
    "claimed rows": (MATRICES, MARKET + "20000000 20000000 1\n1 1 1\n", "declares 20000000 rows"),
    "claimed entries": (MATRICES, MARKET + "2 2 9000000000\n1 1 1\n", "declares 9000000000 entries"),
    "claimed matrices": (MATRICES, 50 * OP4.replace("       3", "19999999").replace("       4", "20000000"), "'name'"),
    "table lines": (TEST, "time_s,x" + "\n" * 20_000_001, "lines in a table"),
    "table columns": (TEST, "time_s" + ",x" * 20_000 + "\n1\n", "columns in a table"),
    "table values": (TEST, "time_s" + ",x" * 19_000 + "\n1" * 19_000, "values in a test"),
    "times": (changed("0.25", "1e-8", CHAIN), "", "'output_step'"),
    "readings": ("simulation = { duration = 1, output_step = 1e-6 }\n" + masses(101), "", "values in a computed"),
}


@pytest.mark.parametrize("case", CASES)
def test_it_is_refused(case):
    model, data, says = CASES[case]
    Path("data").write_text(data if isinstance(data, str) else "")
    if isinstance(data, int):
        os.truncate("data", data)  # A hole takes no room.
    done = run_on(model)
    assert (done.status, says in done.errors) == (2, True), done.errors
    assert done.megabytes < 200


@pytest.mark.parametrize(
    ("model", "arguments", "says"),
    [
        (MODEL, "modes --count 1001", "modes of a model with flexible parts"),
        (masses(5001), "modes --count 2000", "coordinates in a dense"),
        (masses(101), "frf --force-at m0 --to 1 --points 1000000", "values in a computed"),
    ],
    ids=["modes", "coordinates", "frequencies"],
)
def test_too_much_is_asked(model, arguments, says):
    done = run_on(model, *arguments.split())
    assert (done.status, says in done.errors) == (2, True), done.errors
    assert done.megabytes < 200
