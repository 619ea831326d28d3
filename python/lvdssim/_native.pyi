# An `arguments` is what follows a command's name on the command line. An array stands in for the
# file in its place there. A pair of strings is the text that the command prints, and its JSON.

from collections.abc import Sequence
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

_Pixels: TypeAlias = NDArray[np.uint8 | np.uint16]
_Words: TypeAlias = NDArray[np.uint8]

__all__ = [
    "PLAYER",
    "PROBE",
    "VERSION",
    "Error",
    "Live",
    "Steps",
    "check",
    "compare",
    "decode",
    "main",
    "rehearse_check",
    "rehearse_render",
    "render",
    "words",
]

VERSION: str
PROBE: str
PLAYER: str

class Error(ValueError): ...

@final
class Live:
    def __new__(cls, arguments: Sequence[str], expect: _Pixels | None) -> Self: ...
    @property
    def result(self) -> tuple[str, str] | None: ...
    def push(self, piece: bytes | None) -> list[_Pixels]: ...

@final
class Steps:
    def __new__(cls, arguments: Sequence[str], pictures: Sequence[_Pixels | None]) -> Self: ...
    @property
    def wires(self) -> list[str]: ...
    def __iter__(self) -> Self: ...
    def __next__(self) -> NDArray[np.uint64]: ...

def main(arguments: Sequence[str]) -> int: ...
def render(arguments: Sequence[str], pictures: Sequence[_Pixels | None]) -> str: ...
def words(arguments: Sequence[str], pictures: Sequence[_Pixels | None]) -> _Words: ...
def decode(
    arguments: Sequence[str], words: _Words | None, expect: _Pixels | None
) -> list[_Pixels]: ...
def check(
    arguments: Sequence[str], words: _Words | None, expect: _Pixels | None
) -> tuple[str, str]: ...
def compare(arguments: Sequence[str], words: Sequence[_Words | None]) -> tuple[str, str]: ...

# The clock lanes and the data lanes that `render` would send, and the picoseconds at which its
# first active line begins and its first frame ends.
def rehearse_render(
    arguments: Sequence[str], pictures: Sequence[_Pixels | None]
) -> tuple[int, int, int, int]: ...

# Of the mode that `check` would want: the seconds of a frame and of its vertical blanking, and the
# pixels of that blanking.
def rehearse_check(
    arguments: Sequence[str], expect: _Pixels | None
) -> tuple[float, float, int] | None: ...
