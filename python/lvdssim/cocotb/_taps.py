"""The two sources of a monitor's stream: the Verilog probe, or Python code that imitates it."""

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
# Verilog encodes a level in two bits, a value bit and an unknown bit. These tables give both bits
# for each Verilog or VHDL level.
_VALUE = str.maketrans("01LHZXUW-", "010101111")
_UNKNOWN = str.maketrans("01LHZXUW-", "000011111")

Sink = Callable[[bytes], None]


def _value_and_unknown(value: object) -> tuple[int, int]:
    digits = str(value).upper()
    return int(digits.translate(_VALUE), 2), int(digits.translate(_UNKNOWN), 2)


def _name(signal: Signal) -> str:
    """The signal's name as a dump would have it. The range shows which end of a bus is lane 0."""
    span = range_of(signal)
    return "".join(signal._path.split()) + ("" if span is None else f"[{span.left}:{span.right}]")


class _Stream:
    """Encodes a stream in the probe's format: a header, and then records.

    A record has `size` bytes of value bits. With four `states`, it also has as many unknown bits.
    """

    def __init__(self, size: int, states: int) -> None:
        self.size = size
        self.states = states
        self.record_bytes = size * states // 2
        self.tick = max(cocotb.simtime.time_precision, -12)
        self._steps = 10 ** (self.tick - cocotb.simtime.time_precision)

    def header(self, scope: str, signals: str) -> bytes:
        fields = f"tick {self.tick}\nstates {self.states}\nscope {scope}\nsignals {signals}"
        return f"lvdssim-probe 1\n{fields}\n\n".encode()

    def now(self) -> int:
        steps = int(cocotb.simtime.get_sim_time("step"))
        return int((steps + self._steps // 2) // self._steps) % _MARK

    def piece(self, records: list[tuple[int, int]]) -> bytes:
        """Encodes `records`, followed by a mark that says that the stream is complete until now."""
        records = [*records, (_MARK | self.now(), 0)]
        planes = [
            np.frombuffer(b"".join(one[at].to_bytes(self.size, "little") for one in records), "<u4")
            for at in range(self.states // 2)
        ]
        return np.stack(planes, axis=1).tobytes()

    def mark_after(self, records: bytes) -> bytes:
        """A mark at the time of the last of `records`. The probe may still hold later records."""
        mark = bytearray(records[-self.record_bytes :])
        mark[2 * self.states + _TIME_BITS % 32 // 8] |= 1 << _TIME_BITS % 8
        return bytes(mark)


class ProbeTap:
    """Reads blocks of changes from ``lvdssim_probe``. Python runs every `poll` seconds."""

    def __init__(self, probe: Any, block: int, poll: float, sink: Sink) -> None:
        self._probe = probe
        self._block = block
        self._sink = sink
        self._poll = Timer(poll, "sec", round_mode="ceil")
        self._handover: Handover | None = None

    async def run(self) -> None:
        # Wait until the probe's `initial` block has run.
        await Timer(1, "step")
        self._attach()
        while True:
            await self._poll
            if self._take_blocks():
                continue
            # Polling is preferred, because waiting for a signal slows every step of Verilator. But
            # endless polling would keep an idle simulation running, so wait for the signal here.
            await self._probe.blocks.value_change
            self._take_blocks()

    def _attach(self) -> None:
        probe = self._probe
        if int(probe.stream.value) and not int(probe.asked.value):
            raise RuntimeError(f"{probe._path} sends its changes elsewhere; leave out its plusarg")
        self._handover = Handover(probe)
        self._handover.path.touch()
        self._asked = int(probe.asked.value) + 1
        probe.asked.value = Immediate(self._asked)
        probe.block.value = Immediate(self._block)
        self._blocks = int(probe.blocks.value)
        self._skipped = int(probe.held[0].value)
        self._stream = _Stream(len(probe.latest) // 8, int(probe.states.value))
        signals = int(probe.signals.value).to_bytes(len(probe.signals) // 8, "big").lstrip(b"\0")
        last = probe.records[self._skipped - 1] if self._skipped else probe.latest
        levels, unknown = _value_and_unknown(last.value)
        first = (levels - levels % _MARK + self._stream.now(), unknown)
        self._sink(self._stream.header(probe._path, signals.decode()) + self._stream.piece([first]))

    def _take_blocks(self) -> bool:
        """Passes any new blocks to the sink. Returns true if there were any."""
        if self._handover is None:
            return False
        if int(self._probe.asked.value) != self._asked:
            raise RuntimeError(f"{self._probe._path} serves one monitor at a time; stop the other")
        blocks = int(self._probe.blocks.value)
        if blocks == self._blocks:
            return False
        # The probe keeps the file open in append mode, so the file can be truncated here.
        with self._handover.path.open("r+b") as file:
            records = file.read()
            file.truncate(0)
        if not records or len(records) % self._stream.record_bytes:
            raise OSError(
                f"{self._probe._path} cannot write {self._handover.path}; is the disk full?"
            )
        records = records[self._skipped * self._stream.record_bytes :]
        self._blocks = blocks
        self._skipped = 0
        self._sink(records + self._stream.mark_after(records))
        return True

    def flush(self) -> None:
        """Passes everything that the probe has recorded so far to the sink."""
        if self._handover is None:
            # No time has passed, and the probe may not have started yet.
            self._sink(_Stream(8, 2).header(self._probe._path, "clock:1 lanes:3:data"))
            return
        self._take_blocks()
        held = range(self._skipped, int(self._probe.held[0].value))
        self._skipped = held.stop
        records = [_value_and_unknown(self._probe.records[index].value) for index in held]
        self._sink(self._stream.piece(records))

    def close(self) -> None:
        if self._handover is None:
            return
        # Setting a signal fails in the read-only phase. The probe then keeps the file open until
        # the next monitor starts.
        with contextlib.suppress(RuntimeError):
            if int(self._probe.asked.value) == self._asked:
                self._probe.handover.value = Immediate(0)
                self._probe.asked.value = Immediate(self._asked + 1)
        self._handover.close()
        self._handover = None


class HandleTap:
    """Records changes through the signals' handles. Python runs for each change of each signal."""

    def __init__(self, signals: list[tuple[str, Signal]], block: int, sink: Sink) -> None:
        self._block = block
        self._sink = sink
        self._records: list[tuple[int, int]] = []
        self._is_full = Event()
        self._tasks: list[Task[None]] = []
        self._offsets: list[tuple[Signal, int]] = []
        self._levels = 0
        self._unknown = 0
        offset = _TIME_BITS + 1
        for _, signal in signals:
            self._offsets.append((signal, offset))
            offset += len(signal)
        states = 2 if cocotb.SIM_NAME.lower().startswith("verilator") else 4
        self._stream = _Stream(-(-offset // 32) * 4, states)
        names = (f"{role}:{len(signal)}:{_name(signal)}" for role, signal in signals)
        sink(self._stream.header("", " ".join(names)))

    async def run(self) -> None:
        self._tasks = [
            cocotb.start_soon(self._follow(signal, offset)) for signal, offset in self._offsets
        ]
        while True:
            await self._is_full.wait()
            self._is_full.clear()
            self.flush()

    async def _follow(self, signal: Signal, offset: int) -> None:
        others = ~((1 << len(signal)) - 1 << offset)
        change = signal.value_change
        while True:
            levels, unknown = _value_and_unknown(signal.value)
            self._levels = self._levels & others | levels << offset
            self._unknown = self._unknown & others | unknown << offset
            self._records.append((self._levels | self._stream.now(), self._unknown))
            if len(self._records) == self._block:
                self._is_full.set()
            await change

    def flush(self) -> None:
        """Passes everything that has been recorded so far to the sink."""
        records, self._records = self._records, []
        self._sink(self._stream.piece(records))

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
