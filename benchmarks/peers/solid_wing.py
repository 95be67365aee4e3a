"""A plate's matrices and clamped modes, from 27-node bricks. Exudyn's floating bodies need a solid mesh."""

from functools import reduce

import numpy as np
import scipy.sparse as sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

Array = NDArray[np.float64]


def line_integral(length: float, elements: int, left: bool, right: bool) -> sparse.csr_matrix:
    """The integrals of products of a line's quadratic shape functions, either of which may be differentiated."""
    x, weights = np.polynomial.legendre.leggauss(3)
    half = length / elements / 2
    shapes = [np.array([x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2]), np.array([x - 0.5, -2 * x, x + 0.5]) / half]
    matrix = np.zeros((2 * elements + 1,) * 2)
    for first in range(0, 2 * elements, 2):
        matrix[first : first + 3, first : first + 3] += half * shapes[left] * weights @ shapes[right].T
    return sparse.csr_matrix(matrix)


class SolidWing:
    """A box from y = 0, where it is clamped, and centred on the y axis."""

    def __init__(self, sides: list[float], elements: list[int], young: float, poisson: float, density: float) -> None:
        def integral(left: int | None, right: int | None) -> sparse.csr_matrix:
            lines = [line_integral(sides[k], elements[k], left == k, right == k) for k in range(3)]
            return reduce(sparse.kron, lines)

        shear = young / (2 + 2 * poisson)
        lame = 2 * shear * poisson / (1 - 2 * poisson)
        unit = np.eye(3)
        self.mass = sparse.kron(integral(None, None), density * unit, format="csr")
        self.stiffness = sparse.csr_matrix(self.mass.shape)
        for i, j in np.ndindex(3, 3):
            block = lame * np.outer(unit[i], unit[j]) + shear * (np.outer(unit[j], unit[i]) + (i == j) * unit)
            self.stiffness += sparse.kron(integral(i, j), block, format="csr")
        ticks = [np.linspace(0, side, 2 * count + 1) for side, count in zip(sides, elements, strict=True)]
        self.nodes = np.stack(np.meshgrid(*ticks, indexing="ij"), -1).reshape(-1, 3) - [sides[0] / 2, 0, sides[2] / 2]

    def modes(self, count: int) -> Array:
        free = np.flatnonzero(np.repeat(self.nodes[:, 1] > 0, 3))
        shapes = np.zeros((self.nodes.size, count))
        stiffness, mass = (matrix[free][:, free].tocsc() for matrix in (self.stiffness, self.mass))
        shapes[free] = scipy.sparse.linalg.eigsh(stiffness, count, mass, sigma=0)[1]
        return shapes
