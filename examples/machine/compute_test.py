#!/usr/bin/python3
"""Writes hammer.csv: the true machine's response to one blow, by SciPy, with noise of 1 % of each channel's RMS."""

import tomllib
from pathlib import Path

import numpy as np
import scipy.signal
from numpy.typing import NDArray

MASS, MOMENTS, CENTER = 120.0, [6.5, 11.0, 13.5], np.array([0.03, -0.02, 0.27])
SPRINGS, DAMPERS = [8e4, 8e4, 2.6e5], [70.0, 70.0, 130.0]


def motion(point: list[float]) -> NDArray[np.float64]:
    return np.hstack([np.eye(3), np.cross(point - CENTER, np.eye(3))])


def main() -> None:
    model = tomllib.loads(Path(__file__).with_name("model.toml").read_text())
    flexibility = np.diag(1 / np.array([MASS, MASS, MASS, *MOMENTS]))
    feet = [motion(mount["at"]) for mount in model["mount"]]
    forces = sum(np.hstack([foot.T * SPRINGS @ foot, foot.T * DAMPERS @ foot]) for foot in feet)
    axes = dict(zip("xyz", np.eye(3), strict=True))
    directions = [np.array(axes.get(str(sensor["direction"]), sensor["direction"])) for sensor in model["sensor"]]
    sensors = np.array(
        [d / np.linalg.norm(d) @ motion(sensor["at"]) for d, sensor in zip(directions, model["sensor"], strict=True)]
    )
    rates, push = -flexibility @ forces, flexibility @ sensors[:1].T
    system = np.vstack([np.eye(6, 12, 6), rates]), np.vstack([0 * push, push]), sensors @ rates, sensors @ push
    times = np.arange(20 * 1280) / (20 * 256)
    blow = 800 * np.exp(-(((times - 0.1) / 0.008) ** 2))
    readings = scipy.signal.lsim(system, blow, times)[1][::20]
    readings += np.random.default_rng(1).normal(0, 0.01 * readings.std(axis=0), readings.shape)
    header = ",".join(["time_s", "force", *(sensor["name"] for sensor in model["sensor"])])
    rows = np.column_stack([times[::20], blow[::20].round(3), readings.round(4)])
    np.savetxt(Path(__file__).with_name("hammer.csv"), rows, "%.9g", ",", header=header, comments="")


if __name__ == "__main__":
    main()
