import csv
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.io
from numpy.typing import NDArray

if TYPE_CHECKING:
    from flextune._model import Model


class ResultWarning(UserWarning):
    """What the command would have written to standard error."""


@dataclass(frozen=True, repr=False)
class Result:
    """What a job gave. `result[key]` reads its `result.json`. Failing to converge or verify is not an exception."""

    succeeded: bool
    summary: str
    data: dict[str, Any]
    #: Where its files are. Unless `out` was given, the folder goes when this object and its `model` do.
    folder: Path
    _kept: object = field(default=None, compare=False)

    def __repr__(self) -> str:
        return self.summary

    def __getitem__(self, key: str) -> Any:
        return self.data[key]

    @property
    def parameters(self) -> dict[str, float]:
        """The fitted values."""
        return {name: entry["value"] for name, entry in self["parameters"].items()}

    @property
    def model(self) -> "Model":
        """The updated model."""
        from flextune._model import Model

        model = Model(self.folder / "updated.toml")
        model._kept = self._kept
        return model

    @property
    def frequencies_hz(self) -> NDArray[np.float64]:
        return np.array([mode["frequency_hz"] for mode in self["modes"]])

    @property
    def damping_ratios(self) -> NDArray[np.float64]:
        return np.array([mode["damping_ratio"] for mode in self["modes"]])

    @property
    def shapes(self) -> dict[str, NDArray[Any]]:
        """What each sensor reads, mode by mode: complex if there is damping, and NaN where it missed one."""
        shapes = [mode.get("shape", {}) for mode in self["modes"]]
        names = dict.fromkeys(name for shape in shapes for name in shape)
        readings = {name: [shape.get(name, np.nan) for shape in shapes] for name in names}
        return {
            name: np.array([complex(*entry) if isinstance(entry, list) else entry for entry in entries])
            for name, entries in readings.items()
        }

    @property
    def history(self) -> dict[str, NDArray[Any]]:
        """`time_s`, and each sensor."""
        return self.table("history")

    def table(self, name: str) -> dict[str, NDArray[Any]]:
        """The columns of `NAME.csv` among its files. `X_re` and `X_im` become the complex `X`."""
        with (self.folder / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
            header, *rows = csv.reader(stream)
        values = np.array([[float(cell or "nan") for cell in row] for row in rows]).reshape(-1, len(header))
        columns = {title.removeprefix("'"): column for title, column in zip(header, values.T, strict=True)}
        for title in [title for title in columns if title.endswith("_re") and f"{title[:-3]}_im" in columns]:
            columns[title[:-3]] = columns.pop(title) + 1j * columns.pop(f"{title[:-3]}_im")
        return columns

    def matrix(self, name: str) -> NDArray[np.float64]:
        """The Matrix Market file `NAME.mtx` among its files, as a dense array."""
        matrix = scipy.io.mmread(self.folder / f"{name}.mtx")
        return np.asarray(matrix if isinstance(matrix, np.ndarray) else matrix.toarray())
