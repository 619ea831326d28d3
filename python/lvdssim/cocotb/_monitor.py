"""The panel's end of the cable."""

from __future__ import annotations

import contextlib
import logging
import math
from asyncio import CancelledError
from collections import deque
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

# The frames that `recv` waits for; and the least seconds, in which a PLL locks, and those where no
# mode says how long a frame is.
_PATIENCE_FRAMES = 4
_PATIENCE_SECONDS = (0.0002, 0.1)
# A frame is late by a block of changes, and by the time between two looks at the probe. Each is at
# most this share of the vertical blanking, so that a driver can be given its next picture in time.
_SHARE_OF_BLANKING = 1 / 8
# The changes in a block; the most looks at a frame; and the seconds between two, with no mode.
_BLOCKS = range(64, 4097)
_MOST_LOOKS = 1024
_POLL_SECONDS = 50e-6


class LvdsMonitor:
    """Watches pins, words or a pixel bus as a panel would, from now until `stop`.

    Give it an instance of ``lvdssim_probe``, or else the signals, for which Python wakes at each
    change. As a context manager it ends with `assert_ok`.

    Args:
        probe: The instance, such as ``dut.probe``.
        clock: The clock lanes; or the clock of words or pixels, and then any clock words.
        lanes: The data lanes, or their words of seven bits. Like each of these it is a wire, a bus
            or a list, with the odd channel and lane 0 first, or at the lowest index.
        clock_n: The N wires of the clock lanes, if they are to be checked.
        lanes_n: Those of the data lanes.
        de: The data enable of a pixel bus.
        hs: Its horizontal sync, if it has one.
        vs: Its vertical sync.
        rgb: Its colors: ``[red, green, blue]``, or one bus with red on top; and then the second
            pixel's, if a clock has two.
        expect: The picture that the design means to send, as for `lvdssim.check`.
        **flags: As for `lvdssim.check`, such as ``panel=`` or ``all_frames=True``. With
            ``fail_fast=True`` the test fails soon after the first fault.

    Raises:
        lvdssim.Error: If a flag cannot be used, or the signals' widths are no link's.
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
        expect: Image | None = None,
        **flags: Unpack[_flags.MonitorFlags],
    ) -> None:
        pins = {"clock": clock, "clock_n": clock_n, "lanes": lanes, "lanes_n": lanes_n}
        signals = signals_of({**pins, "de": de, "hs": hs, "vs": vs, "rgb": rgb})
        roles = {role for role, _ in signals}
        is_link = {"clock", "lanes"} <= roles or {"clock", "de", "rgb"} <= roles
        if not is_link if probe is None else signals:
            raise TypeError(
                "a monitor takes an lvdssim_probe alone, or clock= and lanes=, or clock=, de= and rgb="
            )
        watched = signals[-1][1] if signals else instance(probe, "lvdssim_probe", "latest")
        keywords = _flags.checked(_flags.MonitorFlags, flags)
        self._live = _native.Live(watched._path, _inputs.expected(expect), keywords)
        self._patience, block, poll = _pace(self._live.timing)

        self.log = logging.getLogger(f"cocotb.{watched._path}")
        self._frames: deque[Pixels] = deque()
        self._has_news = Event()
        self._report: Report | None = None
        self._tap: HandleTap | ProbeTap
        if signals:
            self._tap = HandleTap(signals, block, self._push)
        else:
            self._tap = ProbeTap(watched, block, poll, self._push)
        self._task = cocotb.start_soon(self._run())

    async def recv(self, timeout: float | None = None, unit: TimeUnit = "ns") -> Pixels:
        """The next complete frame, as the panel shows it, in the shape (height, width, 3).

        Args:
            timeout: How long to wait, which may be ``math.inf``. By default that is four frames
                of the mode but at least 0.2 ms, or with no mode 100 ms.
            unit: The unit of `timeout`.

        Raises:
            AssertionError: With the report, if no frame comes. The monitor has then stopped.
        """
        __tracebackhide__ = True
        timeout, unit = (self._patience, "sec") if timeout is None else (timeout, unit)
        why = "the monitor has stopped, and has no more frames"
        if not self._frames and self._report is None:
            self._has_news.clear()
            timer = [] if timeout == math.inf else [Timer(timeout, unit, round_mode="ceil")]
            if await First(self._has_news.wait(), *timer) in timer:
                why = f"no frame has come in {timeout:g} {unit}"
        if not self._frames:
            report = self.stop()
            if not self._frames:
                raise report._failure(f"{why}\n{report.text}")
        return self._frames.popleft()

    def recv_nowait(self) -> Pixels:
        """The next frame, of those that have come. With none it raises `IndexError`."""
        if not self._frames:
            raise IndexError("no frame has come")
        return self._frames.popleft()

    def count(self) -> int:
        """How many frames have come, and wait to be taken."""
        return len(self._frames)

    def empty(self) -> bool:
        """Whether none does."""
        return not self._frames

    def clear(self) -> None:
        """Drops those frames."""
        self._frames.clear()

    def stop(self) -> Report:
        """Stops watching, and returns what `lvdssim.check` would of a dump of all that it saw."""
        self._task.cancel()
        return self._finish()

    def assert_ok(self) -> None:
        """Stops watching, and raises `AssertionError` with the report unless that is a pass."""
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
            with contextlib.suppress(_Over):
                await self._tap.run()
            self._finish().assert_ok()
        except CancelledError:
            if self._report is None and not self._finish():
                self.log.warning("the test has not asked, but the link fails:\n%s", self._report)
            raise
        finally:
            self._tap.close()

    def _push(self, piece: bytes) -> None:
        self._add(self._live.push(piece))
        if self._live.result is not None:
            raise _Over

    def _add(self, frames: list[Pixels]) -> None:
        for frame in frames:
            self.log.info("a frame of %dx%d has come", frame.shape[1], frame.shape[0])
            self._frames.append(frame)
            self._has_news.set()

    def _finish(self) -> Report:
        if self._report is None:
            with contextlib.suppress(_Over):
                self._tap.flush()
            self._tap.close()
            self._add(self._live.push(None))
            if self._live.result is None:
                raise _native.Error("the monitor has no report, since it has raised an error")
            self._report = report_of(self._live.result)
            self._has_news.set()
        return self._report


def _pace(mode: tuple[float, float, int] | None) -> tuple[float, int, float]:
    """The seconds that `recv` waits, the changes in a block, and the seconds between two looks."""
    if mode is None:
        return _PATIENCE_SECONDS[1], _BLOCKS[-1], _POLL_SECONDS
    frame, blanking, blank_pixels = mode
    # Any clock changes at least once for each pixel.
    block = min(max(int(blank_pixels * _SHARE_OF_BLANKING), _BLOCKS[0]), _BLOCKS[-1])
    poll = max(blanking * _SHARE_OF_BLANKING, frame / _MOST_LOOKS)
    return max(_PATIENCE_FRAMES * frame, _PATIENCE_SECONDS[0]), block, poll


class _Over(Exception):
    """The check needs no more of the stream, since it has stopped at a fault."""
