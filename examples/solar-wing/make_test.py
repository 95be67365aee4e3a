#!/usr/bin/env python3
"""Writes modes.csv from a CalculiX model of the wing, in 20-node bricks throughout. It needs calculix-ccx.

Each face sheet and the core are a layer of bricks. The brackets and the ends of the yoke are rigid faces.
"""

import itertools
import math
import pathlib
import re
import subprocess
import tempfile
from collections.abc import Callable, Sequence

Point = tuple[float, ...]
Sensors = dict[str, tuple[int, int]]

HINGES = {"root": 4000.0, "yoke": 900.0, "inner": 650.0, "outer": 400.0}  # N m/rad, each
FACE_MODULUS = 82e9
MODES = 10

STARTS = [0.82, 2.06, 3.30]
FACE, CORE = 0.3e-3, 0.02
HALF_X = [0, 0.012, 0.035, 0.08, 0.15, 0.25, 0.36, 0.45, 0.5]
HALF_Y = [0.1, 0.15, 0.22, 0.28, 0.3, 0.315, 0.35, 0.385, 0.4, 0.42, 0.5]
XS = [*HALF_X, 0.6, *(1.2 - x for x in reversed(HALF_X))]
YS = [*(-y for y in reversed(HALF_Y)), 0, *HALF_Y]
ZS = [-CORE / 2 - FACE, -CORE / 2, CORE / 2, CORE / 2 + FACE]

CORNERS = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
BRICK = CORNERS + [tuple((p + q) // 2 for p, q in zip(CORNERS[a], CORNERS[b], strict=True)) for a, b in EDGES]

nodes: list[Point] = []
elements: dict[str, list[list[int]]] = {"FACE": [], "CORE": [], "YOKE": []}
equations: list[list[tuple[int, int, float]]] = []
springs: list[tuple[int, int, float, str]] = []


def new_node(position: Point) -> int:
    nodes.append(position)
    return len(nodes)


def block(
    lines: Sequence[Sequence[float]], origin: float, angle: float, material: Callable[..., str]
) -> dict[Point, int]:
    """Bricks between the grid lines, turned about z and shifted along x. Returns the nodes by their own coordinates."""
    numbers: dict[Point, int] = {}
    c, s = math.cos(angle), math.sin(angle)

    def at(cell: Sequence[int], halves: Sequence[int]) -> Point:
        places = zip(lines, cell, halves, strict=True)
        return tuple(round(line[i] + (line[i + 1] - line[i]) * h / 2, 9) for line, i, h in places)

    for cell in itertools.product(*(range(len(line) - 1) for line in lines)):
        if name := material(*at(cell, (1, 1, 1))):
            brick = [at(cell, halves) for halves in BRICK]
            for x, y, z in brick:
                if (x, y, z) not in numbers:
                    numbers[x, y, z] = new_node((origin + c * x - s * y, s * x + c * y, z))
            elements[name].append([numbers[own] for own in brick])
    return numbers


def sandwich(x: float, y: float, z: float) -> str:
    if abs(x - 0.6) < 0.15 and abs(y) < 0.15:
        return ""
    return "CORE" if abs(z) < CORE / 2 else "FACE"


def bracket(panel: dict[Point, int], x: float, side: int) -> list[int]:
    return [node for own, node in panel.items() if own[0] == x and 0.2999 < side * own[1] < 0.4001]


def hinge(at: Point, first: list[int], second: list[int], stiffness: float) -> None:
    """Two rigid faces that share all motion but the rotation about y. An empty first one is the ground."""
    shift, turn, other = (new_node(at) for _ in range(3))
    for face, about_y in ((first, turn), (second, other)):
        for node, i in itertools.product(face, range(3)):
            terms = [(node, i, 1.0), (shift, i, -1.0)]
            for axis, lever, sign in (((i + 1) % 3, (i + 2) % 3, -1), ((i + 2) % 3, (i + 1) % 3, 1)):
                arm = nodes[node - 1][lever] - at[lever]
                if abs(arm) > 1e-12:
                    terms.append((about_y if axis == 1 else turn, axis, sign * arm))
            equations.append(terms)
    held = f"{other},1,1\n{other},3,3\n" + ("" if first else f"{shift},1,3\n{turn},1,3\n")
    springs.append((turn, other, stiffness, held))


def build() -> Sensors:
    """Returns each sensor's node and axis."""
    panels = [block((XS, YS, ZS), start, 0, sandwich) for start in STARTS]
    length = round(math.hypot(0.8, 0.35), 9)
    roots = []
    for side in (1, -1):
        arm = block(
            ([length * k / 20 for k in range(21)], [-0.01, 0, 0.01], [-0.015, 0, 0.015]),
            0,
            side * math.atan2(0.35, 0.8),
            lambda *_: "YOKE",
        )
        roots += [node for own, node in arm.items() if own[0] == 0]
        first = [node for own, node in arm.items() if own[0] == length]
        for panel, start, name in zip(panels, STARTS, ("yoke", "inner", "outer"), strict=True):
            hinge((start - 0.02, side * 0.35, 0), first, bracket(panel, 0, side), HINGES[name])
            first = bracket(panel, 1.2, side)
    hinge((0, 0, 0), [], roots, HINGES["root"])
    sensors = {
        f"p{k + 1}_{end}_{side}": (panel[x, y, 0], 2)
        for k, panel in enumerate(panels)
        for end, x in (("in", 0), ("out", 1.2))
        for side, y in (("left", 0.5), ("right", -0.5))
    }
    return sensors | {"tip_y": (panels[2][1.2, 0.5, 0], 1)}


def deck(sensors: Sensors) -> str:
    text = "*NODE\n" + "".join(f"{k},{x:.10g},{y:.10g},{z:.10g}\n" for k, (x, y, z) in enumerate(nodes, 1))
    numbers = itertools.count(1)
    for name, bricks in elements.items():
        text += f"*ELEMENT,TYPE=C3D20R,ELSET={name}\n"
        for brick in bricks:
            text += f"{next(numbers)},{','.join(map(str, brick[:15]))},\n{','.join(map(str, brick[15:]))}\n"
        text += f"*SOLID SECTION,ELSET={name},MATERIAL={name}\n"
    for first, second, stiffness, held in springs:
        k = next(numbers)
        text += f"*ELEMENT,TYPE=SPRING2,ELSET=S{k}\n{k},{first},{second}\n*SPRING,ELSET=S{k}\n2,2\n{stiffness}\n"
        text += f"*BOUNDARY\n{held}"
    for terms in equations:
        text += f"*EQUATION\n{len(terms)}\n" + ",".join(f"{n},{i + 1},{c:.10g}" for n, i, c in terms) + "\n"
    orthotropic = "*ELASTIC,TYPE=ENGINEERING CONSTANTS"
    listed = "".join(f"{node},\n" for node, _ in sensors.values())
    # The solar cells, 1 kg/m^2, are in the core's density.
    return (
        text
        + f"""*MATERIAL,NAME=FACE\n{orthotropic}
{FACE_MODULUS},60e9,9e9,0.2,0.3,0.3,14e9,4e9\n4e9\n*DENSITY\n1600
*MATERIAL,NAME=CORE\n{orthotropic}
1e6,1e6,500e6,0.3,0,0,0.5e6,180e6\n100e6\n*DENSITY\n{32 + 1 / CORE}
*MATERIAL,NAME=YOKE\n*ELASTIC\n70e9,0.33\n*DENSITY\n2700
*NSET,NSET=SENSORS\n{listed}*STEP\n*FREQUENCY\n{MODES}\n*NODE PRINT,NSET=SENSORS\nU\n*END STEP\n"""
    )


def main() -> None:
    sensors = build()
    with tempfile.TemporaryDirectory() as folder:
        pathlib.Path(folder, "wing.inp").write_text(deck(sensors))
        subprocess.run(["ccx", "wing"], cwd=folder, check=True)
        summary, *shapes = pathlib.Path(folder, "wing.dat").read_text().split("displacements")
    frequencies = re.findall(r"^ +\d+ +\S+ +\S+ +(\S+) +\S+$", summary, re.M)[:MODES]
    rows = [",".join(["frequency_hz", *sensors])]
    for frequency, shape in zip(frequencies, shapes, strict=True):
        motion = {int(node): row for node, *row in re.findall(r"^ +(\d+) +(\S+) +(\S+) +(\S+)$", shape, re.M)}
        readings = [float(motion[node][axis]) for node, axis in sensors.values()]
        peak = max(readings, key=abs)
        rows.append(",".join([f"{float(frequency):.6g}", *(f"{value / peak:.5f}" for value in readings)]))
    pathlib.Path(__file__).with_name("modes.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
