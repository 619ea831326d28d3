"""The commands, as functions."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _flags, _inputs, _native
from ._flags import FilePath
from ._inputs import Image, Pixels, Wave, Words
from ._report import Report, report_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


def render(
    image: Image | Sequence[Image], output: FilePath, **flags: Unpack[_flags.RenderFlags]
) -> dict[str, Any]:
    """Writes the waveform that a correct transmitter sends, as ``lvdssim render`` does.

    Args:
        image: A picture file, a pattern's name such as ``"diagnose"``, or an array of the shape
            (height, width, 3); or a list of those, a frame each. An array is ``uint8``, or
            ``uint16`` at full scale, and must have the mode's size unless `fit` is given.
        output: A ``.vcd``, ``.fst`` or ``.hex`` file.
        **flags: ``panel=`` or ``modeline=``, and any other flag of the command, such as
            ``mapping="vesa-24"``, ``frames=2``, ``lines=range(2)`` or ``inject="bit-slip"``.

    Returns:
        The summary that ``--json`` prints.

    Raises:
        Error: If an argument or a picture cannot be used.
        OSError: If a file cannot be opened or written.
    """
    keywords = _flags.checked(_flags.RenderFlags, flags)
    rendering = _native.Rendering(_inputs.pictures(image), keywords)
    summary: dict[str, Any] = json.loads(rendering.write(os.fsdecode(output)))
    return summary


def words(image: Image | Sequence[Image], **flags: Unpack[_flags.WordsFlags]) -> Words:
    """The words that a correct transmitter gives its serializers.

    Args:
        image: As for `render`.
        **flags: As for `render`.

    Returns:
        ``uint8`` in the shape (clocks, channels, lanes), from the start of vertical sync. The odd
        channel is first, and a word's first slot is its bit 6.

    Raises:
        Error: As for `render`, or for an injected fault that words cannot hold.
    """
    keywords = _flags.checked(_flags.WordsFlags, flags)
    return _native.Rendering(_inputs.pictures(image), keywords).words()


def decode(
    wave: Wave | Sequence[FilePath],
    *,
    expect: Image | None = None,
    **flags: Unpack[_flags.DecodeFlags],
) -> Pixels:
    """The picture that a waveform sends, as ``lvdssim decode`` writes it.

    A fault that is allowed for, or a frame that is only partial, gives a `LinkWarning`.

    Args:
        wave: A waveform's file, the files of an instrument, or an array as `words` returns it.
        expect: The picture that was meant, which only settles what is otherwise a guess.
        **flags: Any flag of the command, such as ``mapping="vesa-24"`` or ``all_frames=True``.

    Returns:
        The first complete frame in the shape (height, width, 3), or with `all_frames` each of
        them, as (frames, height, width, 3). Thirty-bit mappings give ``uint16``, others ``uint8``.

    Raises:
        Error: If there is no link or no line, or with `all_frames` frames of several sizes.
        OSError: If the file cannot be opened.
    """
    import numpy as np

    keywords = _flags.checked(_flags.DecodeFlags, flags)
    frames = _native.decode(_inputs.waves(wave), _inputs.expected(expect), keywords)
    if not flags.get("all_frames"):
        return frames[0]
    # The waveform may end within a frame.
    if len(frames) > 1 and len(frames[-1]) < len(frames[-2]):
        frames.pop()
    if len({frame.shape for frame in frames}) > 1:
        raise _native.Error("the frames differ in size, so they make no array; check() says why")
    return np.stack(frames)


def check(
    wave: Wave | Sequence[FilePath],
    *,
    expect: Image | None = None,
    **flags: Unpack[_flags.CheckFlags],
) -> Report:
    """Tells whether a panel would accept a waveform and, if not, why, as ``lvdssim check`` does.

    Args:
        wave: As for `decode`.
        expect: The picture that the design meant to send, as for `render`.
        **flags: Any flag of the command, such as ``panel=``, ``strict=True`` or
            ``report="sim.html"``.

    Returns:
        The report, whatever its verdict. `Report.assert_ok` makes a failure an exception.

    Raises:
        Error: If an argument or a file cannot be used.
        OSError: If a file cannot be opened or written.
    """
    keywords = _flags.checked(_flags.CheckFlags, flags)
    return report_of(_native.check(_inputs.waves(wave), _inputs.expected(expect), keywords))


def compare(golden: Wave, actual: Wave, **flags: Unpack[_flags.CompareFlags]) -> Report:
    """Tells whether two waveforms send the same words, as ``lvdssim compare`` does.

    Args:
        golden: What is wanted: a file, or an array as `words` returns it.
        actual: What the design sent, which must also be a sound link.
        **flags: Any flag of the command, such as ``strict=True``.

    Returns:
        The report, whatever its verdict.

    Raises:
        Error: If an argument or a file cannot be used.
        OSError: If a file cannot be opened or written.
    """
    keywords = _flags.checked(_flags.CompareFlags, flags)
    return report_of(_native.compare(_inputs.waves(golden), _inputs.waves(actual), keywords))
