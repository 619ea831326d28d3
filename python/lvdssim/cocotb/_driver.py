"""The driver, which acts as the transmitter of a link."""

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

# The coarsest usable time precision, as a power of ten in seconds. A slot is about 2 ns, and the
# rounding error of an edge must be much smaller than that.
_COARSEST_PRECISION = -10


class LvdsDriver:
    """Sends pictures to a receiver, with the same edge times as `lvdssim.render`.

    Give either an instance of ``lvdssim_player``, or the signals. Signals are slower, because
    Python then runs for every slot.

    Pictures follow each other with no gap. If the queue is empty, the driver still sends the next
    vertical blanking. The pins stop only if the queue is still empty when the first line is due.

    Each signal argument is a wire, a bus or a list. The odd channel and lane 0 come first in a
    list, and have the lowest index in a bus.

    Args:
        player: The instance of ``lvdssim_player``, such as ``dut.player``.
        clock: The clock lanes. Two channels may share one clock lane.
        lanes: The data lanes.
        clock_n: The N wires of the clock lanes, if the receiver has them.
        lanes_n: The N wires of the data lanes, if the receiver has them.
        **flags: ``panel=`` or ``modeline=``, and any other keyword of `send`. They apply to every
            picture.

    Raises:
        lvdssim.Error: If a keyword cannot be used, or the width of a signal does not fit the link.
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
        self._has_work = Event()
        self._is_idle = Event()
        self._is_idle.set()
        self._is_sending = False
        # Report wrong keywords or widths here, and not only when the first picture is sent.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", LinkWarning)
            Rendering("bars", flags, self._pins.widths)
        cocotb.start_soon(self._run())

    async def send(self, image: Image | Sequence[Image], **flags: Unpack[_flags.SendFlags]) -> None:
        """Queues pictures, one frame for each. Use `wait` to wait until they have been sent.

        Args:
            image: The pictures, as for `lvdssim.render`.
            **flags: Keywords of `lvdssim.render`, such as ``frames=3``, ``jitter="100ps"``,
                ``spread="1%"`` or ``inject="lane-skew=0:400ps"``.
        """
        self.send_nowait(image, **flags)

    def send_nowait(
        self, image: Image | Sequence[Image], **flags: Unpack[_flags.SendFlags]
    ) -> None:
        """Like `send`, for use outside a coroutine."""
        self._queue.append(Rendering(image, {**self._flags, **flags}, self._pins.widths))
        self._is_idle.clear()
        self._has_work.set()

    async def wait(self) -> None:
        """Waits until all queued pictures have been sent."""
        await self._is_idle.wait()

    def count(self) -> int:
        """The number of calls of `send` whose pictures have not started yet."""
        return len(self._queue)

    def empty(self) -> bool:
        """True if no picture is waiting in the queue."""
        return not self._queue

    def idle(self) -> bool:
        """True if no picture is waiting or being sent."""
        return self._is_idle.is_set()

    def clear(self) -> None:
        """Empties the queue. A call of `send` that has already started is completed."""
        self._queue.clear()
        if not self._is_sending:
            self._is_idle.set()

    async def _run(self) -> None:
        # The link whose next vertical blanking was sent in advance, while the queue was empty.
        link_in_blanking = None
        while True:
            if not self._queue:
                link_in_blanking = None
                self._has_work.clear()
                await self._has_work.wait()
                continue
            rendering = self._queue.popleft()
            self.log.info("sending %s", rendering.name)
            blanking, rest = rendering.steps()
            self._is_sending = True
            batches = rest if link_in_blanking == rendering.link else chain([blanking], rest)
            await self._pins.play(batches)
            link_in_blanking = None
            self._is_sending = False
            if not self._queue:
                self._is_idle.set()
                # Let a task that was in `wait` queue its next picture in this time step.
                await ReadWrite()
            if not self._queue and rendering.reaches_frame_end:
                await self._pins.play([blanking])
                link_in_blanking = rendering.link
