import itertools
import json
import os
import shutil
import tempfile
import tomllib
import warnings
import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
import tomli_w
from numpy.typing import NDArray

from flextune import _core
from flextune._measurement import Measurement
from flextune._result import Result, ResultWarning

File = str | os.PathLike[str]
Data = File | Measurement
ControlLaw = Callable[[float, NDArray[np.float64]], float]


@dataclass(frozen=True)
class System:
    """M q'' + C q' + K q = f, with the flexible parts reduced. Row k of `sensors @ q` is a sensor's displacement."""

    mass: scipy.sparse.csc_array
    damping: scipy.sparse.csc_array
    stiffness: scipy.sparse.csc_array
    sensors: scipy.sparse.csc_array
    sensor_names: list[str]


def _plain(value: Any) -> Any:
    """With NumPy's arrays and numbers, and paths, as TOML has them."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _with_tests(text: str, tests: list[dict[str, Any]]) -> str:
    """Comments are kept, unless the model's own tests are an inline array, to which TOML lets nothing be added."""
    longer = text + "".join(f"\n[[test]]\n{_inline_keys(test)}" for test in tests)
    try:
        tomllib.loads(longer)
    except tomllib.TOMLDecodeError:
        try:
            tables = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return longer  # The reader says what is wrong, and where.
        return tomli_w.dumps({**tables, "test": [*tables.get("test", []), *tests]})
    return longer


def _inline_keys(test: dict[str, Any]) -> str:
    return tomli_w.dumps({"test": test}).removeprefix("[test]\n")


class Model:
    """A model file, or a dict with the same tables, whose paths are then relative to the working folder.

    There is a method for each command. Each takes data files or `Measurement`s, each of which adds a test, and these
    keywords:

    - `set`: values that replace those of parameters;
    - `out`: a folder that keeps the results;
    - `controllers`: for `[[controller]]`s by name, a function of the time and the readings of the terms' sensors;
    - the command's own options, as `count=12` for `--count 12`, and `from_=5` for `--from 5`.

    Bad input raises `BadInput`. Other threads run while a job does, and Ctrl-C stops a fit or a simulation.
    """

    def __init__(self, source: File | Mapping[str, Any]) -> None:
        is_tables = isinstance(source, Mapping)
        self._text = tomli_w.dumps(_plain(source)) + "\n" if is_tables else ""
        self._path = Path("model.toml" if isinstance(source, Mapping) else source).absolute()
        self._kept: object = None

    def system(self, set: Mapping[str, float] | None = None) -> System:
        """The linear system's matrices."""
        size, names, entries = _core.linear_system(
            _core.Call("", self._path, [], Path(), dict(set or {}), {}, self._text)
        )
        shapes = [(size, size)] * 3 + [(len(names), size)]
        mass, damping, stiffness, sensors = map(scipy.sparse.csc_array, entries, shapes)
        return System(mass, damping, stiffness, sensors, names)

    def check(self, *data: Data, **options: Any) -> Result:
        """Validates the model, and gives its size and mass properties."""
        return self._run("check", data, **options)

    def modes(self, **options: Any) -> Result:
        """Natural modes: see `frequencies_hz`, `damping_ratios` and `shapes`."""
        return self._run("modes", (), **options)

    def update(self, *data: Data, **options: Any) -> Result:
        """Fits the parameters: see `parameters` and `model`."""
        return self._run("update", data, **options)

    def correlate(self, *data: Data, **options: Any) -> Result:
        """Compares with the measurements, without a fit."""
        return self._run("correlate", data, **options)

    def design(self, *data: Data, **options: Any) -> Result:
        """Moves frequencies to targets, or out of forbidden bands."""
        return self._run("design", data, **options)

    def pretest(self, **options: Any) -> Result:
        """Chooses sensor places, and predicts the parameters' deviations."""
        return self._run("pretest", (), **options)

    def frf(self, *data: Data, **options: Any) -> Result:
        """Frequency responses: see `table("model_responses")`."""
        return self._run("frf", data, **options)

    def extract(self, *data: Data, **options: Any) -> Result:
        """Modes from responses or records."""
        return self._run("extract", data, **options)

    def reduce(self, **options: Any) -> Result:
        """Reduces the flexible parts, and saves them."""
        return self._run("reduce", (), **options)

    def simulate(self, **options: Any) -> Result:
        """The nonlinear response in time: see `history`."""
        return self._run("simulate", (), **options)

    def verify(self, *data: Data, **options: Any) -> Result:
        """Compares the linear model with the nonlinear one, and with measured records."""
        return self._run("verify", data, **options)

    def static(self, **options: Any) -> Result:
        """The nonlinear equilibrium."""
        return self._run("static", (), **options)

    def linearize(self, **options: Any) -> Result:
        """State equations: see `matrix("A")`, and likewise B, C and D."""
        return self._run("linearize", (), **options)

    def _run(
        self,
        command: str,
        data: tuple[Data, ...],
        set: Mapping[str, float] | None = None,
        out: File | None = None,
        controllers: Mapping[str, ControlLaw] | None = None,
        **options: Any,
    ) -> Result:
        scratch = None if out is not None else _ScratchFolder()
        folder = Path(scratch or out or ".").absolute()
        text = self._text
        if measurements := [item for item in data if isinstance(item, Measurement)]:
            folder.mkdir(parents=True, exist_ok=True)
            tests = [_plain(item._write(_unused_name(folder))) for item in measurements]
            text = _with_tests(text or self._path.read_text(encoding="utf-8-sig"), tests)
        files = [Path(item) for item in data if not isinstance(item, Measurement)]
        flags = {
            name.rstrip("_").replace("_", "-"): "" if value is True else str(value)
            for name, value in options.items()
            if value is not None and value is not False
        }
        call = _core.Call(command, self._path, files, folder, dict(set or {}), flags, text)
        succeeded, summary, result = _core.run(call, dict(controllers or {}))
        found = Result(succeeded, summary, json.loads(result), folder, (scratch, self._kept))
        for message in found.data.get("warnings", []):
            warnings.warn(message, ResultWarning, stacklevel=3)
        return found


def _unused_name(folder: Path) -> Path:
    """An earlier result's `updated.toml` may still refer to the measurements that are there."""
    return next(file for k in itertools.count(1) if not (file := folder / f"measurement_{k}.csv").exists())


class _ScratchFolder:
    """A folder that goes when nothing refers to it any more."""

    def __init__(self) -> None:
        self._path = tempfile.mkdtemp(prefix="flextune-")
        weakref.finalize(self, shutil.rmtree, self._path, ignore_errors=True)

    def __fspath__(self) -> str:
        return self._path


def inspect(file: File, *more: File, **options: Any) -> Result:
    """Says what data files hold, and how they were understood."""
    return Model(file)._run("inspect", more, **options)


def extract(file: File, *more: File, **options: Any) -> Result:
    """Modes from files of responses or records, without a model."""
    return Model(file)._run("extract", more, **options)


def new(kind: str, folder: File = ".") -> Model:
    """Writes a commented, working model to start from."""
    _core.run(_core.Call("new", Path(kind), [], Path(folder), {}, {}, ""), {})
    return Model(Path(folder) / "model.toml")
