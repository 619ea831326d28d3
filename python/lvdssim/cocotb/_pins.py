"""The two ways in which a driver sets the pins: through the player, or directly from Python."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

import cocotb.simtime
from cocotb.triggers import Timer
from cocotb.types import LogicArray

from ._handles import Signal, range_of
from ._rendering import Steps
from ._verilog import Handover, instance


class PlayerPins:
    """Sets the pins through ``lvdssim_player``. Python runs once for each batch of steps."""

    def __init__(self, handle: object) -> None:
        player = self._player = instance(handle, "lvdssim_player", "played")
        self.path: str = player._path
        sides = ["", "_n"][: int(player.SIDES.value)]
        ports = {"clock": len(player.clock), "lanes": len(player.data)}
        self.widths = {
            role + side: width // len(sides) for role, width in ports.items() for side in sides
        }

    async def play(self, batches: Iterable[Steps]) -> None:
        player = self._player
        if _now() == 0:
            # Wait until the player's variables are initialized.
            await Timer(1, "step")
        if player.asked.value != player.played.value:
            # The player is still playing a batch from an earlier test.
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


class HandlePins:
    """Sets the pins through their handles. Python runs for each step."""

    def __init__(self, signals: list[tuple[str, Signal]]) -> None:
        self._signals = [(signal, len(signal), _ascends(signal)) for _, signal in signals]
        self.path: str = signals[-1][1]._path
        self.widths = dict(Counter(role for role, signal in signals for _ in range(len(signal))))

    async def play(self, batches: Iterable[Steps]) -> None:
        start = _now()
        ps = 0
        last = None
        for batch in batches:
            for length, unknown, high in batch.tolist():
                self._set(high, unknown, -1 if last is None else high ^ last[0] | unknown ^ last[1])
                last = (high, unknown)
                # The total time is rounded, not each step, so that rounding errors do not add up.
                ps += length
                due = start + round(ps * 10 ** (-12 - cocotb.simtime.time_precision))
                if (wait := due - _now()) > 0:
                    await Timer(wait, "step")

    def _set(self, high: int, unknown: int, changed: int) -> None:
        for signal, width, ascends in self._signals:
            mask = (1 << width) - 1
            if changed & mask:
                signal.value = _value(high & mask, unknown & mask, width, ascends)
            high, unknown, changed = high >> width, unknown >> width, changed >> width


def _now() -> int:
    return int(cocotb.simtime.get_sim_time("step"))


def _ascends(signal: Signal) -> bool:
    span = range_of(signal)
    return span is not None and span.left < span.right


def _value(high: int, unknown: int, width: int, ascends: bool) -> int | LogicArray:
    """The value for a signal. Bit 0 of `high` and `unknown` goes to the signal's lowest index.

    If the signal's range ascends, the lowest index is the leftmost bit.
    """
    if not (unknown or ascends):
        return high
    bits = range(width) if ascends else reversed(range(width))
    return LogicArray(["X" if unknown >> bit & 1 else high >> bit & 1 for bit in bits])
