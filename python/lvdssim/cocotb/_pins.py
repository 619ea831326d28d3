"""The two ways in which a driver moves the pins: through the player, or from Python."""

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
    """Python wakes once for each batch of steps."""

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


class HandlePins:
    """Python wakes for each step."""

    def __init__(self, signals: list[tuple[str, Signal]]) -> None:
        self._signals = [(signal, len(signal), _ascends(signal)) for _, signal in signals]
        self.path: str = signals[-1][1]._path
        self.widths = dict(Counter(role for role, signal in signals for _ in range(len(signal))))

    async def play(self, batches: Iterable[Steps]) -> None:
        start, ps, last = _now(), 0, None
        for batch in batches:
            for length, unknown, high in batch.tolist():
                self._set(high, unknown, -1 if last is None else high ^ last[0] | unknown ^ last[1])
                # Each edge is rounded by itself, so that no error adds up.
                ps, last = ps + length, (high, unknown)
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
    """Bit 0 of `high` and `unknown` goes to the lowest index, which is leftmost if those ascend."""
    if not (unknown or ascends):
        return high
    bits = range(width) if ascends else reversed(range(width))
    return LogicArray(["X" if unknown >> bit & 1 else high >> bit & 1 for bit in bits])
