"""Pictures and waveforms, each as either a name or an array."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ._native import Error

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Pixels: TypeAlias = "NDArray[np.uint8 | np.uint16]"
Words: TypeAlias = "NDArray[np.uint8]"
Image: TypeAlias = "str | os.PathLike[str] | ArrayLike"
"""A picture file, a pattern's name, or ``uint8`` or ``uint16`` in the shape (height, width, 3)."""
Wave: TypeAlias = "str | os.PathLike[str] | Words"
"""A waveform file, or an array from `words`."""

_PICTURE = "a picture is a file, a pattern's name, or an array of the shape (height, width, 3)"
_WORDS = "a waveform is a file, or an array of words in the shape (clocks, channels, lanes)"


def name_of(source: object) -> str | None:
    """`source` as a string if it is a path or a name, and otherwise ``None``."""
    return os.fsdecode(source) if isinstance(source, str | bytes | os.PathLike) else None


def picture(image: Image) -> str | Pixels:
    """The name of a picture file or a pattern, or else `image` as an array."""
    name = name_of(image)
    return _array(image, _PICTURE, (1, 2)) if name is None else name


def pictures(images: Image | Sequence[Image]) -> list[str | Pixels]:
    """Like `picture`, for one picture, or for a list or an array of pictures."""
    many: Any = images
    if not (isinstance(many, list | tuple) or getattr(many, "ndim", 0) == 4):
        many = [images]
    each = [picture(image) for image in many]
    if not each:
        raise Error(f"there is no picture; {_PICTURE}, or a list of those")
    return each


def expected(expect: Image | Sequence[Image] | None) -> list[str | Pixels]:
    """Like `pictures`, for the expected pictures, which are optional."""
    return [] if expect is None else pictures(expect)


def waves(wave: Wave | Sequence[str | os.PathLike[str]]) -> list[str] | Words:
    """The names of the files of a waveform, or else `wave` as an array."""
    names = [name_of(one) for one in (wave if isinstance(wave, list | tuple) else [wave])]
    if names and None not in names:
        return [name for name in names if name is not None]
    return _array(wave, _WORDS, (1,))


def _array(source: object, wanted: str, sizes: tuple[int, ...]) -> NDArray[Any]:
    """`source` as a three-dimensional array of unsigned integers, `sizes` bytes wide."""
    # NumPy is imported late, because the command does not need it and starts five times as fast
    # without it.
    import numpy as np

    array = np.asarray(source)
    if array.ndim != 3:
        found = f"one of the shape {array.shape}" if array.ndim else type(source).__name__
        raise Error(f"{wanted}, not {found}")
    if array.dtype.kind != "u" or array.dtype.itemsize not in sizes:
        types = " or ".join(f"uint{8 * size}" for size in sizes)
        raise Error(f"the array must be of {types}, not {array.dtype}; convert it with astype()")
    return np.require(array, array.dtype.newbyteorder("="), ["C", "A"])
