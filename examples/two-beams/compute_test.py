#!/usr/bin/python3
"""Writes modes.csv: the complex modes of the true structure, from beam finite elements that flextune does not use."""

from pathlib import Path

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

Array = NDArray[np.float64]

MASS, INERTIA, CENTER = 20.0, 0.45, (0.02, 0.17)
# Each mount's place, its direction, its stiffness and its damping.
MOUNTS = [((-0.2, 0.0), (1, 0), 2.4e4, 40.0), ((-0.2, 0.0), (0, 1), 3.0e4, 55.0), ((0.2, 0.0), (0, 1), 4.2e4, 70.0)]
# Each beam's root, axis and bending direction, its length, and its first damping ratios. Higher modes have 1 %.
BEAMS = [((0.15, 0.3), (1, 0), (0, 1), 0.6, [0.012, 0.006]), ((-0.05, 0.35), (0, 1), (1, 0), 0.45, [0.02, 0.008])]
LINE_MASS, BENDING_STIFFNESS, ELEMENTS = 7850 * 0.05 * 0.003, 210e9 * 0.05 * 0.003**3 / 12, 20
OWN = 2 * ELEMENTS
SIZE = 3 + len(BEAMS) * OWN


def body_motion(point: tuple[float, float], direction: tuple[int, int]) -> Array:
    """The coordinates are y and z of the origin and the turn about x, and then each beam's bending."""
    row = np.zeros(SIZE)
    row[:3] = direction[0], direction[1], point[0] * direction[1] - point[1] * direction[0]
    return row


def beam_matrices(length: float) -> tuple[Array, Array]:
    """The mass and the stiffness of cubic elements, with a deflection and a slope at each node."""
    step = length / ELEMENTS
    scale = np.outer([1, step, 1, step], [1, step, 1, step])
    inertia = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * scale
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * scale
    mass, stiffness = np.zeros((2, OWN + 2, OWN + 2))
    for first in range(0, OWN, 2):
        mass[first : first + 4, first : first + 4] += LINE_MASS * step / 420 * inertia
        stiffness[first : first + 4, first : first + 4] += BENDING_STIFFNESS / step**3 * bending
    return mass, stiffness


def main() -> None:
    mass, damping, stiffness = np.zeros((3, SIZE, SIZE))
    mass[2, 2] = INERTIA
    for axis in ((1, 0), (0, 1)):
        mass += MASS * np.outer(body_motion(CENTER, axis), body_motion(CENTER, axis))
    for point, direction, spring, damper in MOUNTS:
        square = np.outer(body_motion(point, direction), body_motion(point, direction))
        stiffness, damping = stiffness + spring * square, damping + damper * square
    sensors = [body_motion((-0.2, 0.3), (1, 0)), body_motion((-0.2, 0.3), (0, 1)), body_motion((0.2, 0.0), (0, 1))]
    for number, (root, along, across, length, ratios) in enumerate(BEAMS):
        own = slice(3 + number * OWN, 3 + (number + 1) * OWN)
        nodes = np.zeros((OWN + 2, SIZE))
        for node, reach in enumerate(np.linspace(0, length, ELEMENTS + 1)):
            nodes[2 * node] = body_motion((root[0] + reach * along[0], root[1] + reach * along[1]), across)
            nodes[2 * node + 1, 2] = along[0] * across[1] - along[1] * across[0]
        nodes[2:, own] = np.eye(OWN)
        beam_mass, beam_stiffness = beam_matrices(length)
        lengthwise = body_motion(root, along)
        mass += nodes.T @ beam_mass @ nodes + LINE_MASS * length * np.outer(lengthwise, lengthwise)
        stiffness[own, own] += beam_stiffness[2:, 2:]
        squares, shapes = scipy.linalg.eigh(beam_stiffness[2:, 2:], beam_mass[2:, 2:])
        momenta = beam_mass[2:, 2:] @ shapes
        damping[own, own] += momenta * (2 * np.array(ratios + [0.01] * (OWN - 2)) * np.sqrt(squares)) @ momenta.T
        sensors += [nodes[ELEMENTS], nodes[OWN]]

    state = np.vstack([np.eye(SIZE, 2 * SIZE, SIZE), -np.linalg.solve(mass, np.hstack([stiffness, damping]))])
    poles, vectors = np.linalg.eig(state)
    names = ["left_y", "left_z", "right_z", "a_mid", "a_tip", "b_mid", "b_tip"]
    lines = ["frequency_hz,damping_ratio," + ",".join(f"{name}_re,{name}_im" for name in names)]
    for k in sorted(np.flatnonzero(poles.imag > 0), key=lambda k: abs(poles[k]))[:7]:
        shape = np.array(sensors) @ vectors[:SIZE, k]
        shape /= shape[np.argmax(abs(shape))]
        row = [abs(poles[k]) / (2 * np.pi), -poles[k].real / abs(poles[k]), *shape.view(float).round(9)]
        lines.append(",".join(f"{value:.6g}" for value in row))
    Path(__file__).with_name("modes.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
