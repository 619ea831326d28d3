"""The transmitter's end of the cable."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import cocotb
import cocotb.simtime
import numpy as np
from cocotb.handle import SimHandleBase
from cocotb.triggers import Event, Timer
from cocotb.types import LogicArray
from numpy.typing import NDArray

from .. import _flags, _inputs, _native
from .._inputs import Image
from ._handles import Handles, signals_of
from ._verilog import Handover, instance

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A slot is about 2 ns, and an edge must not be off by much of that.
_COARSEST_PRECISION = -10
_STEP = np.dtype([("ps", ">u8"), ("unknown", ">u4"), ("high", ">u4")])


class LvdsDriver:
    """Sends pictures into a receiver, with the edges that `lvdssim.render` gives them.

    Give it an instance of ``lvdssim_player``, or else the signals, for which Python wakes at each
    slot. Pictures follow each other with no gap, and when there is none the pins stand still.

    Args:
        player: The instance, such as ``dut.player``.
        clock: The clock lanes, of which two channels may share one.
        lanes: The data lanes. Like each of these it is a wire, a bus or a list, with the odd
            channel and lane 0 first, or in the low bits.
        clock_n: The N wires of the clock lanes, if the receiver has them.
        lanes_n: Those of the data lanes.
        **flags: ``panel=`` or ``modeline=``, and any other of `send`, for every picture.

    Raises:
        lvdssim.Error: If a flag cannot be used, or a signal has not the link's width.
    """

    def __init__(
        self,
        player: SimHandleBase | None = None,
        *,
        clock: Handles = None,
        lanes: Handles = None,
        clock_n: Handles = None,
        lanes_n: Handles = None,
        **flags: Unpack[_flags.SendFlags],
    ) -> None:
        roles = {"clock": clock, "clock_n": clock_n, "lanes": lanes, "lanes_n": lanes_n}
        self._signals = signals_of(roles)
        self._widths = {
            role: sum(len(signal) for own, signal in self._signals if own == role) for role in roles
        }
        if self._signals if player is not None else clock is None or lanes is None:
            raise TypeError("a driver takes an lvdssim_player alone, or clock= and lanes=")
        self._player = None if player is None else instance(player, "lvdssim_player", "played")
        if self._player is not None:
            sides = 2 if self._player.TAP.value.lstrip(b"\0") == b"pairs" else 1
            clocks, data = len(self._player.clock) // sides, len(self._player.data) // sides
            self._widths = dict(zip(roles, [clocks, clocks * (sides - 1), data, data * (sides - 1)]))
        if cocotb.simtime.time_precision > _COARSEST_PRECISION:
            raise _native.Error("a slot lasts about 2 ns, so simulate with a time precision of 1 ps")

        driven = self._signals[-1][1] if self._player is None else self._player
        self.log = logging.getLogger(f"cocotb.{driven._path}")
        self._flags = flags
        self._queue: deque[_Rendering] = deque()
        self._has_work, self._is_idle = Event(), Event()
        self._is_idle.set()
        # What is wrong with the flags or the widths shows here, and not at the first picture.
        self._rendering("bars", {}).wires()
        cocotb.start_soon(self._run())

    async def send(self, image: Image | Sequence[Image], **flags: Unpack[_flags.SendFlags]) -> None:
        """Queues pictures, a frame each. `wait` waits until they are out.

        Args:
            image: As for `lvdssim.render`.
            **flags: As for `lvdssim.render`, such as ``frames=3`` or ``inject="lane-skew=0:400ps"``.
        """
        self.send_nowait(image, **flags)

    def send_nowait(self, image: Image | Sequence[Image], **flags: Unpack[_flags.SendFlags]) -> None:
        """The same, outside a coroutine."""
        rendering = self._rendering(image, flags)
        rendering.wires()
        self._queue.append(rendering)
        self._is_idle.clear()
        self._has_work.set()

    async def wait(self) -> None:
        """Waits until all that is queued has been sent."""
        await self._is_idle.wait()

    def count(self) -> int:
        """How many calls of `send` have not begun yet."""
        return len(self._queue)

    def empty(self) -> bool:
        """Whether none is waiting."""
        return not self._queue

    def idle(self) -> bool:
        """Whether none is waiting or being sent."""
        return self._is_idle.is_set()

    def clear(self) -> None:
        """Drops those that have not begun."""
        self._queue.clear()

    def _rendering(self, image: Image | Sequence[Image], flags: _flags.SendFlags) -> _Rendering:
        return _Rendering(image, {**self._flags, **flags}, self._widths)

    async def _run(self) -> None:
        while True:
            await self._has_work.wait()
            while self._queue:
                self.log.info("sending %s", self._queue[0].name)
                play = self._set_signals if self._player is None else self._hand_over
                await play(self._queue.popleft().steps())
            self._has_work.clear()
            self._is_idle.set()

    async def _hand_over(self, batches: Iterator[NDArray[np.void]]) -> None:
        player: Any = self._player
        if cocotb.simtime.get_sim_time("step") == 0:
            # By then the player's variables have their first values.
            await Timer(1, "step")
        if player.asked.value != player.played.value:
            # It still plays what an earlier test has left it.
            await player.played.value_change
        handover = Handover(player)
        try:
            for batch in batches:
                handover.path.write_bytes(batch.tobytes())
                player.asked.value = int(player.played.value) + 1
                await player.played.value_change
                handover.path.unlink()
        finally:
            handover.close()

    async def _set_signals(self, batches: Iterator[NDArray[np.void]]) -> None:
        start, ps, last = int(cocotb.simtime.get_sim_time("step")), 0, None
        for batch in batches:
            for length, unknown, high in batch.tolist():
                changed = -1 if last is None else unknown ^ last[0] | high ^ last[1]
                last, place = (unknown, high), 0
                for _, signal in self._signals:
                    mask = (1 << len(signal)) - 1
                    if changed >> place & mask:
                        signal.value = _value(high >> place & mask, unknown >> place & mask, len(signal))
                    place += len(signal)
                # Each edge is rounded by itself, so that no error adds up.
                ps += length
                due = start + round(ps * 10 ** (-12 - cocotb.simtime.time_precision))
                if (wait := due - int(cocotb.simtime.get_sim_time("step"))) > 0:
                    await Timer(wait, "step")


def _value(high: int, unknown: int, width: int) -> int | LogicArray:
    if not unknown:
        return high
    return LogicArray(["X" if unknown >> at & 1 else high >> at & 1 for at in reversed(range(width))])


class _Rendering:
    """One call of `send`, which is rendered as it is played."""

    def __init__(
        self, image: Image | Sequence[Image], flags: _flags.SendFlags, widths: dict[str, int]
    ) -> None:
        names, arrays = _inputs.pictures(image)
        # The test may go on to draw its next picture in the same array.
        self._arrays = [None if array is None else array.copy() for array in arrays]
        arguments = _flags.arguments(_flags.SendFlags, _inputs.fitted(flags, arrays))
        self._arguments = [*arguments, "--signals=pins", "--pairs", "--", *names]
        self._widths = widths
        self.name = ", ".join(names)

    def wires(self) -> list[int]:
        """For each wire that is driven, its bit in a step of the rendering."""
        steps = _native.Steps(self._arguments, self._arrays)
        # A first picture that cannot be sent shows here.
        next(steps)
        bits = []
        for role, width in self._widths.items():
            is_clock, side = role.startswith("clock"), "_n" if role.endswith("_n") else "_p"
            own = [
                bit
                for bit, name in enumerate(steps.wires)
                if ("clk" in name) == is_clock and name.endswith(side)
            ]
            if width not in (len(own), 1 if is_clock else None, 0 if side == "_n" else None):
                kind = "clock" if is_clock else "data"
                raise _native.Error(
                    f"the link has {len(own)} {kind} lane{'s' * (len(own) > 1)}, so {role}= needs "
                    f"as many wires, not {width}"
                )
            bits += own[:width]
        return bits

    def steps(self) -> Iterator[NDArray[np.void]]:
        """Batches of steps: how long each lasts, and the driven wires that are unknown and high."""
        bits = self.wires()
        rows = np.empty((0, 3), np.uint64)
        for more in _native.Steps(self._arguments, self._arrays):
            # A step's length shows only with the next one.
            rows = np.concatenate([rows[-1:], more])
            if len(rows) > 1:
                batch = np.zeros(len(rows) - 1, _STEP)
                batch["ps"] = np.diff(rows[:, 0])
                for field, levels in (("high", rows[:-1, 1]), ("unknown", rows[:-1, 2])):
                    wires = levels.astype(np.uint32)
                    batch[field] = sum((wires >> bit & 1) << at for at, bit in enumerate(bits))
                yield batch
