"""What a driver plays: pictures, as the steps of the pins that it has."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _flags, _inputs, _native
from .._inputs import Image

Steps: TypeAlias = NDArray[np.void]
"""How long each step lasts, and the driven wires that are unknown and high, as the player reads it."""
_STEP = np.dtype([("ps", ">u8"), ("unknown", ">u4"), ("high", ">u4")])


class _Link(NamedTuple):
    clocks: int
    lanes: int
    first_line_ps: int
    frame_ps: int


class Rendering:
    """One call of `send`, which is checked at once and rendered as it is played."""

    def __init__(
        self, image: Image | Sequence[Image], flags: _flags.SendFlags, widths: Mapping[str, int]
    ) -> None:
        pictures = _inputs.pictures(image)
        keywords = _flags.checked(_flags.SendFlags, flags)
        # This copies the arrays, so the test may draw its next picture in the same array.
        self._source = _native.Rendering(pictures, keywords)
        self._widths = widths
        self._ps = 0
        self.name = ", ".join(one if isinstance(one, str) else "the array" for one in pictures)
        self.link = _Link(*self._source.validate())
        for role, width in widths.items():
            is_clock = role.startswith("clock")
            count, kind = (self.link.clocks, "clock") if is_clock else (self.link.lanes, "data")
            if width != count and not (is_clock and width == 1):
                raise _native.Error(
                    f"the link has {count} {kind} lane{'s' * (count > 1)}, so {role}= needs as "
                    f"many wires, not {width}"
                )

    @property
    def is_whole(self) -> bool:
        """Whether its steps so far reach the end of a frame, which ``incomplete`` keeps them from."""
        return self._ps >= self.link.frame_ps

    def steps(self) -> tuple[Steps, Iterator[Steps]]:
        """Those before the first active line, and batches of all the others."""
        batches, cut = self._batches(), self.link.first_line_ps
        start = np.empty(0, _STEP)
        for batch in batches:
            start = np.concatenate([start, batch], dtype=_STEP)
            if self._ps > cut:
                break
        # The step that lasts past the cut is in both parts.
        ends = np.cumsum(start["ps"])
        at = min(int(np.searchsorted(ends, cut)), len(start) - 1)
        before, after = start[: at + 1].copy(), start[at:]
        after["ps"][0] = max(int(ends[at]) - cut, 0)
        before["ps"][-1] -= after["ps"][0]
        return before, chain([after[after["ps"] > 0]], batches)

    def _batches(self) -> Iterator[Steps]:
        source = self._source.steps()
        bits = self._driven(source.wires)
        rows = np.empty((0, 3), np.uint64)
        for more in source:
            # A step's length shows only with the next one.
            rows = np.concatenate([rows[-1:], more])
            if len(rows) > 1:
                batch = np.zeros(len(rows) - 1, _STEP)
                batch["ps"], self._ps = np.diff(rows[:, 0]), int(rows[-1, 0])
                for field, levels in (("high", rows[:-1, 1]), ("unknown", rows[:-1, 2])):
                    wires = levels.astype(np.uint32)
                    batch[field] = sum((wires >> bit & 1) << at for at, bit in enumerate(bits))
                yield batch

    def _driven(self, wires: list[str]) -> list[int]:
        """For each wire that is driven, its place among these `wires` of the rendering."""
        bits = []
        for role, width in self._widths.items():
            is_clock, side = role.startswith("clock"), "_n" if role.endswith("_n") else "_p"
            names = [name for name in wires if ("clk" in name) == is_clock and name.endswith(side)]
            bits += [wires.index(name) for name in names[:width]]
        return bits
