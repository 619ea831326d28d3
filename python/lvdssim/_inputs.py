"""Pictures and waveforms, each either a name on the command line or an array."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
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
"""A waveform's file, or words as `words` returns them."""

_PICTURE = "a picture is a file, a pattern's name, or an array of the shape (height, width, 3)"
_WORDS = "a waveform is a file, or an array of words in the shape (clocks, channels, lanes)"


def name_of(source: object) -> str | None:
    """The path or the name that `source` is, unless it is an array."""
    return os.fsdecode(source) if isinstance(source, str | bytes | os.PathLike) else None


def picture(image: Image) -> tuple[str, Pixels | None]:
    """What stands for `image` among the arguments, and its array if it is one."""
    name = name_of(image)
    return (name, None) if name is not None else ("the array", _array(image, _PICTURE, (1, 2)))


def pictures(images: Image | Sequence[Image]) -> tuple[list[str], list[Pixels | None]]:
    """The same for a picture, or a list or an array of them."""
    many: Any = images
    if not (isinstance(many, list | tuple) or getattr(many, "ndim", 0) == 4):
        many = [images]
    each = [picture(image) for image in many]
    if not each:
        raise Error(f"there is no picture; {_PICTURE}, or a list of those")
    return [name for name, _ in each], [array for _, array in each]


def fitted(keywords: Mapping[str, object], arrays: Sequence[object]) -> dict[str, object]:
    """`keywords`, by which an array of another size than the mode's is an error unless they allow it."""
    has_array = any(array is not None for array in arrays)
    return {**({"fit": "exact"} if has_array else {}), **keywords}


def expected(
    expect: Image | None, keywords: Mapping[str, object]
) -> tuple[list[str], Pixels | None, dict[str, object]]:
    """The flag for `expect`, its array if it is one, and `keywords` as `fitted` has them."""
    if expect is None:
        return [], None, dict(keywords)
    name, array = picture(expect)
    return [f"--expect={name}"], array, fitted(keywords, [array])


def waves(wave: Wave | Sequence[str | os.PathLike[str]]) -> tuple[list[str], Words | None]:
    """What stands for a waveform, or an instrument's several files, and its array if it is one."""
    names = [name_of(one) for one in (wave if isinstance(wave, list | tuple) else [wave])]
    if names and None not in names:
        return [name for name in names if name is not None], None
    return ["the words"], _array(wave, _WORDS, (1,))


def _array(source: object, wanted: str, sizes: tuple[int, ...]) -> NDArray[Any]:
    """`source` as three dimensions of unsigned numbers, each of one of these `sizes` in bytes."""
    # The command needs no NumPy, and starts in a fifth of the time without.
    import numpy as np

    array = np.asarray(source)
    if array.ndim != 3:
        found = f"one of the shape {array.shape}" if array.ndim else type(source).__name__
        raise Error(f"{wanted}, not {found}")
    if array.dtype.kind != "u" or array.dtype.itemsize not in sizes:
        types = " or ".join(f"uint{8 * size}" for size in sizes)
        raise Error(f"the array must be of {types}, not {array.dtype}; convert it with astype()")
    return np.require(array, array.dtype.newbyteorder("="), ["C", "A"])
