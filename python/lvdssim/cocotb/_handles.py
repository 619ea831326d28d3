"""A design's signals, as a test names them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from cocotb.handle import ArrayObject, LogicArrayObject, LogicObject, SimHandleBase
from cocotb.types import Range

Signal: TypeAlias = LogicObject | LogicArrayObject
Handles: TypeAlias = SimHandleBase | Sequence[SimHandleBase] | None
"""A wire, a bus, an array of those, or a list. The odd channel and lane 0 come first, or have the
lowest index."""


def signals_of(roles: Mapping[str, Handles]) -> list[tuple[str, Signal]]:
    """Each wire or bus among the handles of `roles`, with its role."""
    return [(role, one) for role, handles in roles.items() for one in _flat(role, handles)]


def range_of(signal: Signal) -> Range | None:
    """The indexes of a bus. A wire has none."""
    return None if isinstance(signal, LogicObject) or len(signal) == 1 else signal.range


def _flat(role: str, handles: object) -> list[Signal]:
    if handles is None:
        return []
    if isinstance(handles, ArrayObject):
        handles = [handles[index] for index in sorted(handles.range)]
    if isinstance(handles, list | tuple):
        return [signal for one in handles for signal in _flat(role, one)]
    # A packed Verilog bus has a class of its own in some versions of cocotb.
    if isinstance(handles, SimHandleBase) and type(handles).__name__ in _LOGIC:
        return [handles]  # type: ignore[list-item]
    raise TypeError(
        f"{role}= is the handle of a wire or a bus, such as dut.tx, or a list of those, "
        f"not {handles!r}"
    )


_LOGIC = ("LogicObject", "LogicArrayObject", "PackedObject")
