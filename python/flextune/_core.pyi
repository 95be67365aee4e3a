from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_Entries = tuple[NDArray[np.float64], tuple[NDArray[np.int32], NDArray[np.int32]]]

class BadInput(ValueError): ...

class Call:
    def __init__(
        self,
        command: str,
        model: Path,
        data: list[Path],
        out: Path,
        values: dict[str, float],
        options: dict[str, str],
        model_text: str,
        /,
    ) -> None: ...

def run(
    call: Call, controllers: dict[str, Callable[[float, NDArray[np.float64]], float]], /
) -> tuple[bool, str, str]: ...
def linear_system(call: Call, /) -> tuple[int, list[str], list[_Entries]]: ...
def version() -> str: ...
