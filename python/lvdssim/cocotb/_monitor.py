"""The monitor, which acts as the panel of a link."""

from __future__ import annotations

import contextlib
import logging
import math
from asyncio import CancelledError
from collections import deque
from collections.abc import Sequence
from types import TracebackType
from typing import TYPE_CHECKING

import cocotb
from cocotb.handle import SimHandleBase
from cocotb.triggers import Event, First, Timer

from .. import _flags, _inputs, _native
from .._inputs import Image, Pixels
from .._report import Report, report_of
from ._handles import Handles, signals_of
from ._taps import HandleTap, ProbeTap
from ._verilog import instance

if TYPE_CHECKING:
    from cocotb.simtime import TimeUnit
    from typing_extensions import Self, Unpack

# The default timeout of `recv`. The minimum gives a PLL time to lock.
_TIMEOUT_FRAMES = 4
_MIN_TIMEOUT_SECONDS = 0.0002
_TIMEOUT_SECONDS_WITHOUT_MODE = 0.1
# A frame is delivered late by up to one block of changes and one polling interval. Each delay is
# limited to this fraction of the vertical blanking, so that a test can give a driver its next
# picture in time.
_BLANKING_FRACTION = 1 / 8
# The possible numbers of changes in a block.
_BLOCK_SIZES = range(64, 4097)
_MAX_POLLS_PER_FRAME = 1024
_POLL_SECONDS_WITHOUT_MODE = 50e-6


class LvdsMonitor:
    """Receives pins, words or a pixel bus as a panel would, from its creation until `stop`.

    Give either an instance of ``lvdssim_probe``, or the signals. Signals are slower, because Python
    then runs for every change. As a context manager, the monitor calls `assert_ok` at the end.

    Each signal argument is a wire, a bus or a list. The odd channel and lane 0 come first in a
    list, and have the lowest index in a bus.

    Args:
        probe: The instance of ``lvdssim_probe``, such as ``dut.probe``.
        clock: The clock lanes; or the clock of words or pixels, followed by any clock words.
        lanes: The data lanes, or their 7-bit words.
        clock_n: The N wires of the clock lanes, if they are to be checked.
        lanes_n: The N wires of the data lanes, if they are to be checked.
        de: The data enable of a pixel bus.
        hs: The horizontal sync of a pixel bus, if it has one.
        vs: The vertical sync of a pixel bus, if it has one.
        rgb: The colors of a pixel bus: ``[red, green, blue]``, or one bus with red in the high
            bits. With two pixels per clock, the colors of the second pixel follow.
        expect: The picture or the sequence that the design is meant to send, as for
            `lvdssim.check`.
        **flags: Keywords of `lvdssim.check`, such as ``panel=`` or ``all_frames=True``. With
            ``fail_fast=True``, the test fails soon after the first fault.

    Raises:
        lvdssim.Error: If a keyword cannot be used, or the widths of the signals fit no link.
    """

    def __init__(
        self,
        probe: SimHandleBase | None = None,
        *,
        clock: Handles = None,
        lanes: Handles = None,
        clock_n: Handles = None,
        lanes_n: Handles = None,
        de: Handles = None,
        hs: Handles = None,
        vs: Handles = None,
        rgb: Handles = None,
        expect: Image | Sequence[Image] | None = None,
        **flags: Unpack[_flags.MonitorFlags],
    ) -> None:
        pins = {"clock": clock, "clock_n": clock_n, "lanes": lanes, "lanes_n": lanes_n}
        signals = signals_of({**pins, "de": de, "hs": hs, "vs": vs, "rgb": rgb})
        roles = {role for role, _ in signals}
        is_link = {"clock", "lanes"} <= roles or {"clock", "de", "rgb"} <= roles
        if not is_link if probe is None else signals:
            raise TypeError(
                "a monitor takes an lvdssim_probe alone, or clock= and lanes=, "
                "or clock=, de= and rgb="
            )
        watched = signals[-1][1] if signals else instance(probe, "lvdssim_probe", "latest")
        keywords = _flags.checked(_flags.MonitorFlags, flags)
        self._live = _native.Live(watched._path, _inputs.expected(expect), keywords)
        self._default_timeout, block, poll = _timing_settings(self._live.timing)

        self.log = logging.getLogger(f"cocotb.{watched._path}")
        self._frames: deque[Pixels] = deque()
        self._has_update = Event()
        self._report: Report | None = None
        self._tap: HandleTap | ProbeTap
        if signals:
            self._tap = HandleTap(signals, block, self._push)
        else:
            self._tap = ProbeTap(watched, block, poll, self._push)
        self._task = cocotb.start_soon(self._run())

    async def recv(self, timeout: float | None = None, unit: TimeUnit = "ns") -> Pixels:
        """Waits for the next complete frame, and returns it in the shape (height, width, 3).

        The frame is the picture that the panel would show.

        Args:
            timeout: The maximum time to wait, which may be ``math.inf``. The default is four frames
                of the mode, but at least 0.2 ms. If no mode is known, the default is 100 ms.
            unit: The unit of `timeout`.

        Raises:
            AssertionError: If no frame arrives. The error contains the report, and the monitor
                is stopped.
        """
        __tracebackhide__ = True
        if timeout is None:
            timeout, unit = self._default_timeout, "sec"
        why = "the monitor has stopped, and has no more frames"
        if not self._frames and self._report is None:
            self._has_update.clear()
            timer = [] if timeout == math.inf else [Timer(timeout, unit, round_mode="ceil")]
            if await First(self._has_update.wait(), *timer) in timer:
                why = f"no frame has come in {timeout:g} {unit}"
        if not self._frames:
            report = self.stop()
            if not self._frames:
                raise report._failure(f"{why}\n{report.text}")
        return self._frames.popleft()

    def recv_nowait(self) -> Pixels:
        """Returns the next received frame, or raises `IndexError` if there is none."""
        if not self._frames:
            raise IndexError("no frame has come")
        return self._frames.popleft()

    def count(self) -> int:
        """The number of received frames that are waiting in the queue."""
        return len(self._frames)

    def empty(self) -> bool:
        """True if no received frame is waiting in the queue."""
        return not self._frames

    def clear(self) -> None:
        """Discards the received frames that are waiting in the queue."""
        self._frames.clear()

    def stop(self) -> Report:
        """Stops the monitor, and returns the report that `lvdssim.check` would give for a dump."""
        self._task.cancel()
        return self._finish()

    def assert_ok(self) -> None:
        """Stops the monitor, and raises `AssertionError` with the report if the link fails."""
        __tracebackhide__ = True
        self.stop().assert_ok()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        __tracebackhide__ = True
        if error is None:
            self.assert_ok()

    async def _run(self) -> None:
        __tracebackhide__ = True
        try:
            with contextlib.suppress(_CheckStopped):
                await self._tap.run()
            self._finish().assert_ok()
        except CancelledError:
            if self._report is None and not self._finish():
                self.log.warning("the test did not check, but the link fails:\n%s", self._report)
            raise
        finally:
            self._tap.close()

    def _push(self, piece: bytes) -> None:
        self._add(self._live.push(piece))
        if self._live.result is not None:
            raise _CheckStopped

    def _add(self, frames: list[Pixels]) -> None:
        for frame in frames:
            self.log.info("a frame of %dx%d has come", frame.shape[1], frame.shape[0])
            self._frames.append(frame)
            self._has_update.set()

    def _finish(self) -> Report:
        if self._report is None:
            with contextlib.suppress(_CheckStopped):
                self._tap.flush()
            self._tap.close()
            self._add(self._live.push(None))
            if self._live.result is None:
                raise _native.Error("the monitor has no report, because it raised an error earlier")
            self._report = report_of(self._live.result)
            self._has_update.set()
        return self._report


def _timing_settings(mode: tuple[float, float, int] | None) -> tuple[float, int, float]:
    """Returns the default timeout of `recv`, the block size and the polling interval.

    The two times are in seconds, and the block size is a number of changes.
    """
    if mode is None:
        return _TIMEOUT_SECONDS_WITHOUT_MODE, _BLOCK_SIZES[-1], _POLL_SECONDS_WITHOUT_MODE
    frame, blanking, blank_pixels = mode
    # Any clock changes at least once for each pixel.
    block = min(max(int(blank_pixels * _BLANKING_FRACTION), _BLOCK_SIZES[0]), _BLOCK_SIZES[-1])
    poll = max(blanking * _BLANKING_FRACTION, frame / _MAX_POLLS_PER_FRAME)
    return max(_TIMEOUT_FRAMES * frame, _MIN_TIMEOUT_SECONDS), block, poll


class _CheckStopped(Exception):
    """Raised when the check has stopped at a fault, and needs no more of the stream."""
