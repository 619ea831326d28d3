"""The two ways in which a monitor gets a probe's stream: from the probe, or made by Python."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

import cocotb
import cocotb.simtime
import numpy as np
from cocotb.handle import Immediate
from cocotb.task import Task
from cocotb.triggers import Event, Timer

from ._handles import Signal, range_of
from ._verilog import Handover

_TIME_BITS = 47
_MARK = 1 << _TIME_BITS
# Verilog's two bits of a level, for VHDL's too.
_SET = str.maketrans("01LHZXUW-", "010101111")
_UNKNOWN = str.maketrans("01LHZXUW-", "000011111")

Sink = Callable[[bytes], None]


def _planes(value: object) -> tuple[int, int]:
    digits = str(value).upper()
    return int(digits.translate(_SET), 2), int(digits.translate(_UNKNOWN), 2)


def _name(signal: Signal) -> str:
    """As in a dump, where the range tells which end has lane 0."""
    span = range_of(signal)
    return "".join(signal._path.split()) + ("" if span is None else f"[{span.left}:{span.right}]")


class _Stream:
    """Writes what the probe does: a header, and records of `size` bytes in each plane."""

    def __init__(self, size: int, states: int) -> None:
        self.size, self.states, self.record_bytes = size, states, size * states // 2
        self.tick = max(cocotb.simtime.time_precision, -12)
        self._steps = 10 ** (self.tick - cocotb.simtime.time_precision)

    def header(self, scope: str, signals: str) -> bytes:
        fields = f"tick {self.tick}\nstates {self.states}\nscope {scope}\nsignals {signals}"
        return f"lvdssim-probe 1\n{fields}\n\n".encode()

    def now(self) -> int:
        steps = int(cocotb.simtime.get_sim_time("step"))
        return int((steps + self._steps // 2) // self._steps) % _MARK

    def piece(self, records: list[tuple[int, int]]) -> bytes:
        """`records`, and a mark by which the check knows that no more is to be waited for."""
        records = [*records, (_MARK | self.now(), 0)]
        planes = [
            np.frombuffer(b"".join(one[at].to_bytes(self.size, "little") for one in records), "<u4")
            for at in range(self.states // 2)
        ]
        return np.stack(planes, axis=1).tobytes()

    def mark_after(self, records: bytes) -> bytes:
        """A mark at the time of the last of `records`, since later ones may be in the probe still."""
        mark = bytearray(records[-self.record_bytes :])
        mark[2 * self.states + _TIME_BITS % 32 // 8] |= 1 << _TIME_BITS % 8
        return bytes(mark)


class ProbeTap:
    """Python wakes every `poll` seconds, for the blocks of changes that the probe has gathered."""

    def __init__(self, probe: Any, block: int, poll: float, sink: Sink) -> None:
        self._probe, self._block, self._sink = probe, block, sink
        self._poll = Timer(poll, "sec", round_mode="ceil")
        self._handover: Handover | None = None

    async def run(self) -> None:
        # By then the probe's `initial` block has run.
        await Timer(1, "step")
        self._attach()
        while True:
            await self._poll
            if self._take_blocks():
                continue
            # To wait on a signal slows each step of Verilator. But a timer that never ends would
            # keep a simulation alive in which nothing else happens.
            await self._probe.blocks.value_change
            self._take_blocks()

    def _attach(self) -> None:
        probe = self._probe
        if int(probe.stream.value) and not int(probe.asked.value):
            raise RuntimeError(f"{probe._path} sends its changes elsewhere; leave out its plusarg")
        self._handover = Handover(probe)
        self._handover.path.touch()
        self._asked = int(probe.asked.value) + 1
        probe.asked.value, probe.block.value = Immediate(self._asked), Immediate(self._block)
        self._blocks, self._skipped = int(probe.blocks.value), int(probe.held[0].value)
        self._stream = _Stream(len(probe.latest) // 8, int(probe.states.value))
        signals = int(probe.signals.value).to_bytes(len(probe.signals) // 8, "big").lstrip(b"\0")
        last = probe.records[self._skipped - 1] if self._skipped else probe.latest
        levels, unknown = _planes(last.value)
        first = (levels - levels % _MARK + self._stream.now(), unknown)
        self._sink(self._stream.header(probe._path, signals.decode()) + self._stream.piece([first]))

    def _take_blocks(self) -> bool:
        """Passes on those that have come, and returns whether there are any."""
        if self._handover is None:
            return False
        if int(self._probe.asked.value) != self._asked:
            raise RuntimeError(f"{self._probe._path} serves one monitor at a time; stop the other")
        blocks = int(self._probe.blocks.value)
        if blocks == self._blocks:
            return False
        # The probe keeps the file open, and adds to its end wherever that is.
        with self._handover.path.open("r+b") as file:
            records = file.read()
            file.truncate(0)
        if not records or len(records) % self._stream.record_bytes:
            raise OSError(
                f"{self._probe._path} cannot write {self._handover.path}; is the disk full?"
            )
        records = records[self._skipped * self._stream.record_bytes :]
        self._blocks, self._skipped = blocks, 0
        self._sink(records + self._stream.mark_after(records))
        return True

    def flush(self) -> None:
        """Passes on all that the probe has seen until now."""
        if self._handover is None:
            # No time has passed, and the probe may not have started yet.
            self._sink(_Stream(8, 2).header(self._probe._path, "clock:1 lanes:3:data"))
            return
        self._take_blocks()
        held = range(self._skipped, int(self._probe.held[0].value))
        self._skipped = held.stop
        self._sink(self._stream.piece([_planes(self._probe.records[at].value) for at in held]))

    def close(self) -> None:
        if self._handover is None:
            return
        # No signal can be set in the read-only phase. The file then stays open until the next monitor.
        with contextlib.suppress(RuntimeError):
            if int(self._probe.asked.value) == self._asked:
                self._probe.handover.value = Immediate(0)
                self._probe.asked.value = Immediate(self._asked + 1)
        self._handover.close()
        self._handover = None


class HandleTap:
    """Python wakes for each change of each signal."""

    def __init__(self, signals: list[tuple[str, Signal]], block: int, sink: Sink) -> None:
        self._block, self._sink = block, sink
        self._records: list[tuple[int, int]] = []
        self._is_full = Event()
        self._tasks: list[Task[None]] = []
        self._places: list[tuple[Signal, int]] = []
        self._levels, self._unknown, place = 0, 0, _TIME_BITS + 1
        for _, signal in signals:
            self._places.append((signal, place))
            place += len(signal)
        states = 2 if cocotb.SIM_NAME.lower().startswith("verilator") else 4
        self._stream = _Stream(-(-place // 32) * 4, states)
        names = (f"{role}:{len(one)}:{_name(one)}" for role, one in signals)
        sink(self._stream.header("", " ".join(names)))

    async def run(self) -> None:
        self._tasks = [cocotb.start_soon(self._follow(*place)) for place in self._places]
        while True:
            await self._is_full.wait()
            self._is_full.clear()
            self.flush()

    async def _follow(self, signal: Signal, place: int) -> None:
        others, change = ~((1 << len(signal)) - 1 << place), signal.value_change
        while True:
            levels, unknown = _planes(signal.value)
            self._levels = self._levels & others | levels << place
            self._unknown = self._unknown & others | unknown << place
            self._records.append((self._levels | self._stream.now(), self._unknown))
            if len(self._records) == self._block:
                self._is_full.set()
            await change

    def flush(self) -> None:
        """Passes on all that has been seen until now."""
        records, self._records = self._records, []
        self._sink(self._stream.piece(records))

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
