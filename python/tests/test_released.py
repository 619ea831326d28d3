"""Checks that the package keeps the API of the second release, which introduced the package.

That is commit 2d4f772434bb0031349ccad82edfb4ce9d88a64b. A failure here means that users' code breaks,
so never change these lists to suit the package. New names and optional parameters are allowed.
"""

import contextlib
import dataclasses
import inspect
import operator
import typing
from inspect import Parameter

import pytest
from typing_extensions import Unpack

import lvdssim
import lvdssim.cocotb
from lvdssim import __main__

NAMES = {
    lvdssim: "Error Finding LinkWarning Report __version__ check compare decode render words",
    lvdssim.cocotb: "LvdsDriver LvdsMonitor write_player write_probe",
}


def released_monitor(
    probe=None,
    *,
    clock=None,
    lanes=None,
    clock_n=None,
    lanes_n=None,
    de=None,
    hs=None,
    vs=None,
    rgb=None,
    expect=None,
): ...


# These functions are used only for their signatures.
SIGNATURES = {
    "render": lambda image, output: ...,
    "words": lambda image: ...,
    "decode": lambda wave, *, expect=None: ...,
    "check": lambda wave, *, expect=None: ...,
    "compare": lambda golden, actual: ...,
    "Finding": lambda code, severity, message, time_ps: ...,
    "Report": lambda verdict, findings, text, json: ...,
    "Report.assert_ok": lambda self: ...,
    "cocotb.write_player": lambda folder: ...,
    "cocotb.write_probe": lambda folder: ...,
    "cocotb.LvdsDriver": (
        lambda player=None, *, clock=None, lanes=None, clock_n=None, lanes_n=None: ...
    ),
    "cocotb.LvdsDriver.send": lambda self, image: ...,
    "cocotb.LvdsDriver.send_nowait": lambda self, image: ...,
    "cocotb.LvdsDriver.wait": lambda self: ...,
    "cocotb.LvdsDriver.count": lambda self: ...,
    "cocotb.LvdsDriver.empty": lambda self: ...,
    "cocotb.LvdsDriver.idle": lambda self: ...,
    "cocotb.LvdsDriver.clear": lambda self: ...,
    "cocotb.LvdsMonitor": released_monitor,
    "cocotb.LvdsMonitor.recv": lambda self, timeout=None, unit="ns": ...,
    "cocotb.LvdsMonitor.recv_nowait": lambda self: ...,
    "cocotb.LvdsMonitor.count": lambda self: ...,
    "cocotb.LvdsMonitor.empty": lambda self: ...,
    "cocotb.LvdsMonitor.clear": lambda self: ...,
    "cocotb.LvdsMonitor.stop": lambda self: ...,
    "cocotb.LvdsMonitor.assert_ok": lambda self: ...,
}
COROUTINES = {"cocotb.LvdsDriver.send", "cocotb.LvdsDriver.wait", "cocotb.LvdsMonitor.recv"}

LINK = "panel mode modeline channels mapping display include threads simd"
PICTURE = f"{LINK} fit dither"
SEND = f"{PICTURE} frames inject raw_size"
READ = "bit_order invert sample_rate"
SIGNALS = f"{READ} tap scope clock lanes de hs vs rgb pair columns"
MONITOR = f"{PICTURE} {READ} strict all_frames partial fail_fast max_skew only report diff junit"
GOLDEN = "golden_clock golden_lanes golden_tap golden_scope golden_invert"
KEYWORDS = {
    "render": f"{SEND} lines format signals pairs",
    "words": f"{SEND} lines",
    "decode": f"{PICTURE} {SIGNALS} all_frames as_seen only",
    "check": f"{MONITOR} {SIGNALS} view",
    "compare": f"{LINK} {SIGNALS} {GOLDEN} strict report junit",
    "cocotb.LvdsDriver": SEND,
    "cocotb.LvdsDriver.send": SEND,
    "cocotb.LvdsDriver.send_nowait": SEND,
    "cocotb.LvdsMonitor": MONITOR,
}

MODELINE = "50 48 52 56 64 20 22 24 27"


def lookup(name):
    return operator.attrgetter(name)(lvdssim)


def signature_breaks(released, current):
    """The parameters for which a call of `released` would fail with `current`, or change meaning."""
    old = inspect.signature(released).parameters
    new = inspect.signature(current).parameters
    breaks = []
    for position, (name, before) in enumerate(old.items()):
        after = new.get(name)
        if after is None or after.kind not in (before.kind, Parameter.POSITIONAL_OR_KEYWORD):
            breaks.append(f"{name} is gone or passed differently")
        elif before.kind != Parameter.KEYWORD_ONLY and list(new).index(name) != position:
            breaks.append(f"{name} has moved")
        elif before.default not in (Parameter.empty, after.default):
            breaks.append(f"{name} has another default")
    for name, after in new.items():
        is_variadic = after.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
        if name not in old and after.default is Parameter.empty and not is_variadic:
            breaks.append(f"{name} is new and required")
    return breaks


def keywords_of(function):
    """The names of the parameters, and the keys of the TypedDict that `**flags` unpacks."""
    if inspect.isclass(function):
        function = function.__init__
    names = set()
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind == Parameter.VAR_KEYWORD:
            # The annotation is a string, and the package imports Unpack only for type checkers.
            unpacked = eval(parameter.annotation, {**function.__globals__, "Unpack": Unpack})
            names.update(typing.get_args(unpacked)[0].__annotations__)
        else:
            names.add(parameter.name)
    return names


@pytest.mark.parametrize("module", NAMES)
def test_public_names(module):
    for name in NAMES[module].split():
        assert name in module.__all__
        assert hasattr(module, name)


def test_kinds_of_objects():
    assert issubclass(lvdssim.Error, ValueError)
    assert issubclass(lvdssim.LinkWarning, UserWarning)
    assert isinstance(lvdssim.__version__, str)
    assert dataclasses.is_dataclass(lvdssim.Finding)
    assert dataclasses.is_dataclass(lvdssim.Report)
    assert issubclass(lvdssim.cocotb.LvdsMonitor, contextlib.AbstractContextManager)
    assert callable(__main__.main)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    assert signature_breaks(SIGNATURES[name], lookup(name)) == []
    assert inspect.iscoroutinefunction(lookup(name)) == (name in COROUTINES)


@pytest.mark.parametrize("name", KEYWORDS)
def test_keywords(name):
    assert set(KEYWORDS[name].split()) - keywords_of(lookup(name)) == set()


def test_report_attributes():
    good = lvdssim.words("diagnose", modeline=MODELINE, frames=2)
    bad = lvdssim.words("diagnose", modeline=MODELINE, frames=2, inject="color-order")
    for report in [lvdssim.check(good, expect="diagnose"), lvdssim.compare(good, good)]:
        assert report
        assert report.verdict == report.json["verdict"] == "pass"
        assert str(report) == report.text != ""
        assert isinstance(report.findings, tuple)
        assert isinstance(report.notes, list)
        assert isinstance(report.not_checked, list)
        assert report.first_fault_ps is None
        report.assert_ok()

    report = lvdssim.check(bad, expect="diagnose")
    assert not report
    assert report.verdict == "fail"
    finding = report.findings[0]
    assert isinstance(finding, lvdssim.Finding)
    assert (finding.code, finding.severity) == ("color-order", "error")
    assert finding.message in report.text
    assert isinstance(finding.time_ps, int | None)
    with pytest.raises(AssertionError, match="color-order"):
        report.assert_ok()


def test_a_broken_signature_is_noticed():
    def released(a, b=1, *, c=None): ...

    assert signature_breaks(released, lambda a, b=1, c=None, d=0, **flags: ...) == []
    for current, wanted in [
        (lambda a, b=1, **flags: ..., "c is gone or passed differently"),
        (lambda a, *, b=1, c=None: ..., "b is gone or passed differently"),
        (lambda a, d=0, b=1, *, c=None: ..., "b has moved"),
        (lambda a, b=2, *, c=None: ..., "b has another default"),
        (lambda a, b=1, *, c=None, d: ..., "d is new and required"),
    ]:
        assert signature_breaks(released, current) == [wanted]
