"""The transmitter's end of the cable."""

from __future__ import annotations

import logging
import warnings
from collections import deque
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING

import cocotb
import cocotb.simtime
from cocotb.handle import SimHandleBase
from cocotb.triggers import Event, ReadWrite

from .. import _flags
from .._inputs import Image
from .._native import Error
from .._remarks import LinkWarning
from ._handles import Handles, signals_of
from ._pins import HandlePins, PlayerPins
from ._rendering import Rendering

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A slot is about 2 ns, and an edge must not be off by much of that.
_COARSEST_PRECISION = -10


class LvdsDriver:
    """Sends pictures into a receiver, with the edges that `lvdssim.render` gives them.

    Give it an instance of ``lvdssim_player``, or else the signals, for which Python wakes at each
    slot. Pictures follow each other with no gap. With none queued it goes on through the vertical
    blanking, and only if there is still none where the first line is due do the pins stand still.

    Args:
        player: The instance, such as ``dut.player``.
        clock: The clock lanes, of which two channels may share one.
        lanes: The data lanes. Like each of these it is a wire, a bus or a list, with the odd
            channel and lane 0 first, or at the lowest index.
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
        signals = signals_of(roles)
        if signals if player is not None else clock is None or lanes is None:
            raise TypeError("a driver takes an lvdssim_player alone, or clock= and lanes=")
        if cocotb.simtime.time_precision > _COARSEST_PRECISION:
            raise Error("a slot lasts about 2 ns, so simulate with a time precision of 1 ps")
        self._pins = HandlePins(signals) if signals else PlayerPins(player)
        self.log = logging.getLogger(f"cocotb.{self._pins.path}")
        self._flags = flags
        self._queue: deque[Rendering] = deque()
        self._has_work, self._is_idle = Event(), Event()
        self._is_idle.set()
        self._is_sending = False
        # What is wrong with the flags or the widths shows here, and not at the first picture.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", LinkWarning)
            Rendering("bars", flags, self._pins.widths)
        cocotb.start_soon(self._run())

    async def send(self, image: Image | Sequence[Image], **flags: Unpack[_flags.SendFlags]) -> None:
        """Queues pictures, a frame each. `wait` waits until they are out.

        Args:
            image: As for `lvdssim.render`.
            **flags: As for `lvdssim.render`, such as ``frames=3`` or ``inject="lane-skew=0:400ps"``.
        """
        self.send_nowait(image, **flags)

    def send_nowait(
        self, image: Image | Sequence[Image], **flags: Unpack[_flags.SendFlags]
    ) -> None:
        """The same, outside a coroutine."""
        self._queue.append(Rendering(image, {**self._flags, **flags}, self._pins.widths))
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
        if not self._is_sending:
            self._is_idle.set()

    async def _run(self) -> None:
        # The link whose next vertical blanking is out already, for want of a picture.
        blanked = None
        while True:
            if not self._queue:
                blanked = None
                self._has_work.clear()
                await self._has_work.wait()
                continue
            rendering = self._queue.popleft()
            self.log.info("sending %s", rendering.name)
            blanking, rest = rendering.steps()
            self._is_sending = True
            await self._pins.play(rest if blanked == rendering.link else chain([blanking], rest))
            blanked, self._is_sending = None, False
            if not self._queue:
                self._is_idle.set()
                # Whoever has waited may send more at once.
                await ReadWrite()
            if not self._queue and rendering.is_whole:
                await self._pins.play([blanking])
                blanked = rendering.link
