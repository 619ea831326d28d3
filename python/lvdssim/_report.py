"""The results of a check or a comparison."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from typing import Any, Literal


@dataclass(frozen=True)
class Finding:
    """A fault in a waveform, or a remark about it. A fault that repeats is one finding."""

    code: str
    """The kind of finding, such as ``lane-inverted``."""
    severity: Literal["error", "warning", "note"]
    message: str
    """What was measured, what was wanted, and what to change."""
    time_ps: int | None
    """The time at which the fault first appears, if the waveform has times."""
    summary: str = field(default="", compare=False, repr=False)
    """The part of `message` that says what is wrong."""
    fix: str | None = field(default=None, compare=False, repr=False)
    """The part of `message` that says what to change."""
    details: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """Further sentences of `message`, such as other causes that would fit the same data."""
    channel: Literal["odd", "even"] | None = field(default=None, compare=False)
    """The channel, if the link has two channels and the fault is in only one of them."""
    lane: int | None = field(default=None, compare=False)
    """The number of the data lane in its channel, if the fault is in only one such lane."""
    signals: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The paths of the signals that have the fault, if those are known."""
    measured: float | str | None = field(default=None, compare=False)
    """The value that was measured, if the fault is a wrong value."""
    wanted: float | str | dict[str, float | None] | None = field(default=None, compare=False)
    """The value that `measured` should have, or its limits as ``min``, ``typ`` and ``max``."""
    unit: str | None = field(default=None, compare=False)
    """The unit of `measured` and `wanted`, if they are numbers."""


@dataclass(frozen=True)
class Report:
    """The result of `check`, `compare` or a monitor. It is true if the verdict is a pass."""

    verdict: Literal["pass", "fail"]
    findings: tuple[Finding, ...]
    """The findings, root cause first. A comparison's difference is in ``json["difference"]``."""
    text: str = field(repr=False)
    """The text that the command prints, except that hints name keywords and not flags."""
    json: dict[str, Any] = field(repr=False)
    """The JSON that the command prints with ``--json``. Its hints also name keywords."""

    @property
    def notes(self) -> list[str]:
        """The notes about what was guessed or assumed."""
        sides = [self.json, self.json.get("golden", {}), self.json.get("actual", {})]
        return [note for side in sides for note in side.get("notes", [])]

    @property
    def assumptions(self) -> list[dict[str, str]]:
        """The inferred choices. The keys are ``what`` (the choice), ``from`` and ``flag``.

        ``from`` is the evidence for the choice, and ``flag`` is the option that would state it.
        """
        return list(self.json["assumptions"])

    @property
    def not_checked(self) -> list[str]:
        """The codes of the rules that could not be checked with this waveform and keywords."""
        return list(self.json["judged"]["not_checked"])

    @property
    def first_fault_ps(self) -> int | None:
        """The time of the earliest error or, if there is no error, of the earliest warning."""
        for severity in ("error", "warning"):
            times = [found.time_ps for found in self.findings if found.severity == severity]
            if times:
                return min((time for time in times if time is not None), default=None)
        return None

    def assert_ok(self) -> None:
        """Raises `AssertionError` with the command's text, unless the verdict is a pass."""
        __tracebackhide__ = True
        if not self:
            raise self._failure(self.text)

    def _failure(self, text: str) -> AssertionError:
        error = AssertionError(text)
        error.__dict__["__notes__"] = [f"note: {note}" for note in self.notes]
        return error

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __str__(self) -> str:
        return self.text


def report_of(result: tuple[str, str]) -> Report:
    """The report for the text and the JSON that the native module returns."""
    text, json_text = result
    document = json.loads(json_text)
    findings = document["findings"] + document.get("warnings", [])
    return Report(document["verdict"], tuple(map(_finding_from_json, findings)), text, document)


def _finding_from_json(found: dict[str, Any]) -> Finding:
    values = {key.name: found[key.name] for key in fields(Finding)}
    for name in ("details", "signals"):
        values[name] = tuple(values[name])
    return Finding(**values)
