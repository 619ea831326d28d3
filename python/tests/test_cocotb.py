"""Runs the cocotb tests in benches/. It needs Icarus, GHDL and Verilator 5.036 or later."""

import json
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

import lvdssim
from benches.link import FRAME_PS, LINK, picture
from conftest import ROOT
from lvdssim.cocotb import write_player, write_probe

BENCH = Path(__file__).with_name("benches") / "bench.v"


def build(simulator, *arguments):
    runner = get_runner(simulator)
    sources = [BENCH, write_probe("verilog"), write_player("verilog")]
    runner.build(sources=sources, hdl_toplevel="bench", build_args=list(arguments))
    return runner


def run(runner, module, top="bench", **options):
    """Runs a module's tests, asserts that none fails, and returns their number."""
    tests, failed = get_results(runner.test(f"benches.{module}", top, **options))
    assert not failed
    return tests


def test_on_icarus():
    assert run(build("icarus"), "on_verilog") > 50


def test_on_verilator(monkeypatch, new_verilator):
    monkeypatch.setenv("PATH", new_verilator)
    assert run(build("verilator", "--timing", "-Wall"), "on_verilog") > 50


def test_on_ghdl():
    runner, source = get_runner("ghdl"), ROOT / "crates/lvdssim/tests/simulators/tb.vhd"
    runner.build(sources=[source], hdl_toplevel="tb", build_args=["--std=08"])
    assert run(runner, "on_vhdl", "tb", test_args=["--std=08"]) == 1


@pytest.mark.parametrize("fault", ["unknown-level", "pair-mismatch", "line-length", "color-order"])
def test_a_monitor_reports_the_same_as_a_check_of_the_dump(fault):
    # Without `waves`, the runner disables dumping in Icarus.
    run(build("icarus"), "dumped", plusargs=["+dump", f"+fault={fault}"], waves=True)
    # A monitor is told which channel is odd, so the check of the dump is told too.
    pins = {"clock": "clk_p", "lanes": "data_p"}
    dumped = lvdssim.check("sim_build/sim.fst", expect=picture(), all_frames=True, **pins, **LINK)
    wanted = [(found.code, found.time_ps) for found in dumped.findings]
    assert wanted[0][0] == fault
    assert 2 * FRAME_PS < dumped.first_fault_ps < 3 * FRAME_PS
    for result in json.loads(Path("sim_build/monitors.json").read_text()):
        assert [(found["code"], found["time_ps"]) for found in result["findings"]] == wanted
        assert result["first_fault_ps"] == dumped.first_fault_ps
        for key in ("verdict", "frames", "timing", "link", "lanes", "judged"):
            assert result[key] == dumped.json[key]
