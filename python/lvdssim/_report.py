"""What a check or a comparison found."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with a waveform, however often it repeats."""

    code: str
    """Its kind, such as ``lane-inverted``."""
    severity: Literal["error", "warning", "note"]
    message: str
    """What was measured, what was wanted, and what to change."""
    time_ps: int | None
    """When it first shows, if the waveform has times."""


@dataclass(frozen=True)
class Report:
    """The outcome of `check`, `compare` or a monitor. It is true if the verdict is a pass."""

    verdict: Literal["pass", "fail"]
    findings: tuple[Finding, ...]
    """The root cause first. Words that differ in a comparison are in ``json["difference"]``."""
    text: str = field(repr=False)
    """What the command prints."""
    json: dict[str, Any] = field(repr=False)
    """What it prints with ``--json``."""

    @property
    def notes(self) -> list[str]:
        """What was guessed or assumed."""
        sides = [self.json, self.json.get("golden", {}), self.json.get("actual", {})]
        return [note for side in sides for note in side.get("notes", [])]

    @property
    def assumptions(self) -> list[dict[str, str]]:
        """Each choice that was inferred: ``what`` it is, ``from`` what, and the ``flag`` for it."""
        return list(self.json["assumptions"])

    @property
    def not_checked(self) -> list[str]:
        """The codes of the rules that the waveform or the keywords gave no way to check."""
        return list(self.json["judged"]["not_checked"])

    @property
    def first_fault_ps(self) -> int | None:
        """When the earliest error shows, or with none the earliest warning."""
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


def report_of(said: tuple[str, str]) -> Report:
    """From a command's text and its JSON."""
    document = json.loads(said[1])
    findings = tuple(
        Finding(found["code"], found["severity"], found["message"], found["time_ps"])
        for found in document["findings"] + document.get("warnings", [])
    )
    return Report(document["verdict"], findings, said[0], document)
