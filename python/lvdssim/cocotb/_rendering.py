"""Renders pictures into the steps that a driver plays. A step is a time with constant levels."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _flags, _inputs, _native
from .._inputs import Image

Steps: TypeAlias = NDArray[np.void]
"""Steps in the player's format: the duration, and bit masks of the unknown and the high wires."""
_STEP = np.dtype([("ps", ">u8"), ("unknown", ">u4"), ("high", ">u4")])


class _Link(NamedTuple):
    clocks: int
    lanes: int
    first_line_ps: int
    frame_ps: int


class Rendering:
    """One call of `send`. It is validated immediately, and rendered while it is played."""

    def __init__(
        self, image: Image | Sequence[Image], flags: _flags.SendFlags, widths: Mapping[str, int]
    ) -> None:
        pictures = _inputs.pictures(image)
        keywords = _flags.checked(_flags.SendFlags, flags)
        # This copies the arrays, so the test may draw its next picture in the same array.
        self._source = _native.Rendering(pictures, keywords)
        self._widths = widths
        self._ps = 0
        self.name = ", ".join(item if isinstance(item, str) else "the array" for item in pictures)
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
    def reaches_frame_end(self) -> bool:
        """True if the steps so far reach the end of a frame.

        They never do if the fault ``incomplete`` is injected.
        """
        return self._ps >= self.link.frame_ps

    def steps(self) -> tuple[Steps, Iterator[Steps]]:
        """Returns the steps before the first active line, and batches of all later steps."""
        batches = self._batches()
        cut = self.link.first_line_ps
        start = np.empty(0, _STEP)
        for batch in batches:
            start = np.concatenate([start, batch], dtype=_STEP)
            if self._ps > cut:
                break
        # The step that contains the cut is split between the two parts.
        ends = np.cumsum(start["ps"])
        split = min(int(np.searchsorted(ends, cut)), len(start) - 1)
        before, after = start[: split + 1].copy(), start[split:]
        after["ps"][0] = max(int(ends[split]) - cut, 0)
        before["ps"][-1] -= after["ps"][0]
        return before, chain([after[after["ps"] > 0]], batches)

    def _batches(self) -> Iterator[Steps]:
        source = self._source.steps()
        bits = self._driven_indexes(source.wires)
        rows = np.empty((0, 3), np.uint64)
        for more in source:
            # The duration of a step is known only when the next step starts.
            rows = np.concatenate([rows[-1:], more])
            if len(rows) > 1:
                batch = np.zeros(len(rows) - 1, _STEP)
                batch["ps"] = np.diff(rows[:, 0])
                self._ps = int(rows[-1, 0])
                for field, levels in (("high", rows[:-1, 1]), ("unknown", rows[:-1, 2])):
                    wires = levels.astype(np.uint32)
                    batch[field] = sum((wires >> bit & 1) << at for at, bit in enumerate(bits))
                yield batch

    def _driven_indexes(self, wires: list[str]) -> list[int]:
        """For each wire that the driver sets, its index in the rendering's `wires`."""
        bits = []
        for role, width in self._widths.items():
            is_clock = role.startswith("clock")
            side = "_n" if role.endswith("_n") else "_p"
            names = [name for name in wires if ("clk" in name) == is_clock and name.endswith(side)]
            bits += [wires.index(name) for name in names[:width]]
        return bits
