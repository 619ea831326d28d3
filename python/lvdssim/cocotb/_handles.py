"""Converts the handles that a test gives into a flat list of wires and buses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from cocotb.handle import ArrayObject, LogicArrayObject, LogicObject, SimHandleBase
from cocotb.types import Range

Signal: TypeAlias = LogicObject | LogicArrayObject
Handles: TypeAlias = SimHandleBase | Sequence[SimHandleBase] | None
"""A wire, a bus, or an array or a list of wires or buses. The odd channel and lane 0 come first in
a list, and have the lowest index in a bus or an array."""


def signals_of(roles: Mapping[str, Handles]) -> list[tuple[str, Signal]]:
    """Each wire or bus among the handles of `roles`, with its role."""
    return [(role, item) for role, handles in roles.items() for item in _flatten(role, handles)]


def range_of(signal: Signal) -> Range | None:
    """The index range of a bus, or ``None`` for a single wire."""
    return None if isinstance(signal, LogicObject) or len(signal) == 1 else signal.range


def _flatten(role: str, handles: object) -> list[Signal]:
    if handles is None:
        return []
    if isinstance(handles, ArrayObject):
        handles = [handles[index] for index in sorted(handles.range)]
    if isinstance(handles, list | tuple):
        return [signal for item in handles for signal in _flatten(role, item)]
    # Classes are compared by name, because only some versions of cocotb have `PackedObject`.
    if isinstance(handles, SimHandleBase) and type(handles).__name__ in _LOGIC_CLASSES:
        return [handles]  # type: ignore[list-item]
    raise TypeError(
        f"{role}= must be the handle of a wire or a bus, such as dut.tx, or a list of those, "
        f"not {handles!r}"
    )


_LOGIC_CLASSES = ("LogicObject", "LogicArrayObject", "PackedObject")
