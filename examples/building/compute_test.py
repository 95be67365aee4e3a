#!/usr/bin/python3
"""Writes shaker.csv: the true building's motion over that of its base, with noise of 2 % of each value."""

from pathlib import Path

import numpy as np

MASSES, SPRINGS, DAMPERS = np.array([24e3, 22e3, 15e3]), np.array([42e6, 31e6, 18e6]), np.array([60e3, 45e3, 20e3])


def main() -> None:
    hz = np.linspace(0.5, 15, 146)
    stretch = np.eye(3) - np.eye(3, k=-1)
    responses = []
    for s in 2j * np.pi * hz:
        storeys = SPRINGS + s * DAMPERS
        responses.append(np.linalg.solve(stretch.T * storeys @ stretch + s * s * np.diag(MASSES), [storeys[0], 0, 0]))
    exact = np.array(responses)[:, [0, 2]]
    noisy = exact + abs(exact) * np.random.default_rng(1).normal(0, 0.02, (len(hz), 4)).view(complex)
    header = "frequency_hz,floor1_re,floor1_im,floor3_re,floor3_im"
    rows = np.column_stack([hz, np.ascontiguousarray(noisy).view(float)])
    np.savetxt(Path(__file__).with_name("shaker.csv"), rows, "%.5g", ",", header=header, comments="")


if __name__ == "__main__":
    main()
