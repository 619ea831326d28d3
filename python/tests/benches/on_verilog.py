"""cocotb tests of the monitor and the driver, on bench.v."""

import re
import subprocess

import cocotb
import numpy as np
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import ReadOnly, Timer

import lvdssim
from benches.link import FRAME_PS, LINK, MODELINE, WORD_PS, bus, picture, words
from lvdssim.cocotb import LvdsDriver, LvdsMonitor

HELP = subprocess.run(["lvdssim", "render", "--help"], capture_output=True, text=True, check=True)
FAULTS = re.findall(r"[a-z-]+", HELP.stdout.split("Codes:")[1].split("\n\n")[0])
# For faults that need more lanes or a panel's limits: what to inject, and the expected code.
OTHER_CODES = {
    "mapping": ("mapping=jeida-18-mirrored", "bit-order"),
    "frame-rate": ("frame-rate", "clock-frequency"),
}
HAS_X = "verilator" not in cocotb.SIM_NAME.lower()


def codes(report):
    return [found.code for found in report.findings if found.severity != "note"]


async def wait_for_idle():
    """Waits until the player has sent any frames that an earlier test left in it."""
    await Timer(5 * FRAME_PS, "ps")


def driver_and_monitor(dut, way, **flags):
    """A driver and a monitor of the same pins."""
    played = {"clock": dut.clk_p, "lanes": dut.data_p, "clock_n": dut.clk_n, "lanes_n": dut.data_n}
    driven = {"clock": dut.clk, "lanes": dut.lanes}
    is_played, is_probed = way.startswith("player"), way.endswith("probe")
    driver = LvdsDriver(dut.player, **LINK) if is_played else LvdsDriver(**driven, **LINK)
    if is_probed:
        return driver, LvdsMonitor(dut.pairs if is_played else dut.pins, **LINK, **flags)
    return driver, LvdsMonitor(**(played if is_played else driven), **LINK, **flags)


WAYS = ["player_probe", "player_handles", "handles_probe", "handles_handles"]


@cocotb.test()
@cocotb.parametrize(way=WAYS)
async def each_picture_comes_back_before_the_link_has_to_stop(dut, way):
    await wait_for_idle()
    driver, monitor = driver_and_monitor(dut, way, strict=True)
    for seed in range(4):
        await driver.send(picture(seed))
        assert np.array_equal(await monitor.recv(), picture(seed))
    report = monitor.stop()
    report.assert_ok()
    assert (report.json["frames"], report.json["timing"]["v_total"]) == (4, 18)
    assert len(report.json["judged"]["skipped"]) == 1
    assert ("pair-mismatch" in report.not_checked) == way.startswith("handles")
    assert ("unknown-level" in report.not_checked) != HAS_X


@cocotb.test()
@cocotb.parametrize(way=["player", "handles", "ascending"])
async def the_driver_sends_the_slot_table(dut, way):
    await wait_for_idle()
    if way == "player":
        driver, clocks, lanes = LvdsDriver(dut.player, **LINK), dut.clk_p, dut.data_p
    else:
        driven, lanes = (
            (dut.lanes,) * 2 if way == "handles" else (dut.ascending, dut.unused_in_order)
        )
        driver, clocks = LvdsDriver(clock=dut.clk, lanes=driven, **LINK), dut.clk
    image, start = picture(), get_sim_time("ps")
    await driver.send(image)
    image[:] = 0
    await driver.send(picture(1))
    assert (driver.count(), driver.idle()) == (2, False)

    for number, word in enumerate(np.concatenate([words(picture()), words(picture(1))])):
        for slot in range(7):
            await Timer(
                round(start + (number + (slot + 0.5) / 7) * WORD_PS - get_sim_time("ps")), "ps"
            )
            assert int(clocks.value) == 3 * (0b1100011 >> 6 - slot & 1)
            assert int(lanes.value) == (word.ravel() >> 6 - slot & 1) @ (1 << np.arange(6))
    await driver.wait()
    assert (get_sim_time("ps") - start, driver.idle()) == (2 * FRAME_PS, True)


@cocotb.test()
@cocotb.parametrize(fault=[cocotb.Param(fault, fault) for fault in FAULTS])
async def a_fault_gets_the_same_findings_as_in_a_file(dut, fault):
    await wait_for_idle()
    driver, monitor = driver_and_monitor(dut, "player_probe", expect=picture(), strict=True)
    inject, code = OTHER_CODES.get(fault, (fault, fault))
    await driver.send(picture(), inject=inject)
    await driver.wait()
    report = monitor.stop()
    if fault == "unknown-level" and not HAS_X:
        assert fault in report.not_checked
        return
    lvdssim.render(picture(), "fault.vcd", inject=inject, pairs=True, signals="pins", **LINK)
    assert code in codes(report)
    assert codes(report) == codes(lvdssim.check("fault.vcd", expect=picture(), **LINK))
    assert not report


async def clock_out(dut, rows, period_ps):
    for row in rows:
        dut.word_clk.value = 1
        for name, value in row.items():
            dut[name].value = int(value)
        await Timer(period_ps // 2, "ps")
        dut.word_clk.value = 0
        await Timer(period_ps // 2, "ps")


@cocotb.test()
@cocotb.parametrize(has_probe=[True, False], is_broken=[False, True])
async def words_are_watched(dut, has_probe, is_broken):
    signals = (
        {"probe": dut.word_probe} if has_probe else {"clock": dut.word_clk, "lanes": dut.words}
    )
    monitor = LvdsMonitor(**signals, expect=picture(), **LINK)
    packed = words(picture()).reshape(-1, 6) @ (1 << 7 * np.arange(6)) ^ (127 << 28) * is_broken
    await clock_out(dut, [{"words": word} for word in [*packed, *packed]], WORD_PS)
    assert np.array_equal(monitor.recv_nowait(), picture()) != is_broken
    report = monitor.stop()
    assert (report.json["link"]["tap"], codes(report)) == ("words", ["lane-inverted"] * is_broken)
    assert "lane-skew" in report.not_checked


@cocotb.test()
@cocotb.parametrize(has_probe=[True, False], is_broken=[False, True])
async def pixels_are_watched(dut, has_probe, is_broken):
    signals = {"clock": dut.word_clk, "de": dut.de, "hs": dut.hs, "vs": dut.vs}
    signals["rgb"] = [dut.red, dut.green, dut.blue]
    signals = {"probe": dut.pixel_probe} if has_probe else signals
    monitor = LvdsMonitor(**signals, expect=picture(), modeline=MODELINE)
    sent = picture()[..., ::-1] if is_broken else picture()
    names = ["de", "hs", "vs", "red", "green", "blue"]
    await clock_out(dut, [dict(zip(names, row)) for row in zip(*bus(sent))] * 2, WORD_PS // 2)
    assert np.array_equal(monitor.recv_nowait(), sent)
    report = monitor.stop()
    assert (report.json["link"]["tap"], codes(report)) == ("pixels", ["color-order"] * is_broken)


@cocotb.test(expect_error=[pytest.RaisesExc(AssertionError, match="pixel-mismatch")])
@cocotb.parametrize(way=["player_probe", "handles_handles"])
async def fail_fast_fails_the_test_within_a_frame(dut, way):
    await wait_for_idle()
    driver, _ = driver_and_monitor(dut, way, expect=picture(), all_frames=True, fail_fast=True)
    await driver.send(picture(), frames=2)
    await driver.send(picture(), inject="pixel-mismatch")
    await driver.send(picture())
    await driver.wait()


@cocotb.test()
async def a_dead_link_is_an_error_and_does_not_hang(dut):
    await wait_for_idle()
    monitor = LvdsMonitor(dut.pairs, **LINK)
    with pytest.raises(AssertionError, match=r"no frame has come in(?s:.*)no-link"):
        await monitor.recv()
    with pytest.raises(AssertionError, match="has stopped"):
        await monitor.recv()


@cocotb.test()
@cocotb.parametrize(way=["player_probe", "handles_handles"])
async def a_monitor_that_saw_nothing_does_not_pass(dut, way):
    with pytest.raises(AssertionError, match="no-link"), driver_and_monitor(dut, way)[1]:
        pass


@cocotb.test(expect_error=[pytest.RaisesExc(RuntimeError, match="one monitor at a time")])
async def two_monitors_cannot_share_a_probe(dut):
    await wait_for_idle()
    driver, _ = driver_and_monitor(dut, "player_probe")
    await Timer(1, "ns")
    LvdsMonitor(dut.pairs, **LINK)
    await driver.send(picture())
    await driver.wait()


@cocotb.test()
async def a_monitor_may_stop_in_the_read_only_phase(dut):
    await wait_for_idle()
    driver, monitor = driver_and_monitor(dut, "player_probe")
    await driver.send(picture())
    await driver.wait()
    await ReadOnly()
    monitor.assert_ok()


@cocotb.test()
async def a_monitor_may_start_within_a_frame(dut):
    await wait_for_idle()
    driver = LvdsDriver(dut.player, **LINK)
    await driver.send([picture(seed) for seed in range(3)])
    await Timer(FRAME_PS // 2, "ps")
    with LvdsMonitor(dut.pairs, **LINK) as monitor:
        assert np.array_equal(await monitor.recv(), picture(1))
        await driver.wait()
    assert (monitor.count(), monitor.empty()) == (1, False)


@cocotb.test()
@cocotb.parametrize(way=["player_probe", "handles_handles"], order=["0123", "013"])
async def a_monitor_follows_a_sequence(dut, way, order):
    await wait_for_idle()
    driver, monitor = driver_and_monitor(dut, way, expect=[picture(seed) for seed in range(4)])
    await driver.send([picture(int(seed)) for seed in order])
    await driver.wait()
    assert codes(monitor.stop()) == ([] if order == "0123" else ["frame-dropped"])


@cocotb.test()
@cocotb.parametrize(way=["player_probe", "handles_probe"])
async def the_driver_sends_jitter_and_spread(dut, way):
    await wait_for_idle()
    driver, monitor = driver_and_monitor(dut, way, expect=picture(), all_frames=True, strict=True)
    await driver.send(picture(), frames=6, jitter="100ps", spread="2%@100kHz")
    await driver.wait()
    report = monitor.stop()
    report.assert_ok()
    assert report.json["link"]["spread_percent"] == pytest.approx(2, rel=0.15)
    assert report.json["link"]["spread_hz"] == pytest.approx(100e3, rel=0.05)
    assert all(lane["latest_ps"] - lane["earliest_ps"] > 150 for lane in report.json["lanes"])


@cocotb.test()
async def wrong_handles_say_what_was_wanted(dut):
    pins, pixels = {"clock": dut.clk, **LINK}, {"clock": dut.word_clk, "de": dut.de}
    for call, kind, wanted in [
        (lambda: LvdsMonitor(lanes=dut.clk_p, **pins), lvdssim.Error, "3, 4 or 5 data lanes.* 2"),
        (lambda: LvdsMonitor(clock=dut.red, lanes=dut.lanes), lvdssim.Error, "one clock for each"),
        (lambda: LvdsMonitor(lanes=dut.lanes, lanes_n=dut.de, **pins), lvdssim.Error, "6 bits"),
        (lambda: LvdsMonitor(rgb=dut.words, **pixels), lvdssim.Error, "three buses.*not 42"),
        (lambda: LvdsMonitor(lanes=dut.lanes.value, **pins), TypeError, "handle of a wire"),
        (lambda: LvdsMonitor(dut.lanes), TypeError, "not an instance of lvdssim_probe"),
        (lambda: LvdsMonitor(dut.player), TypeError, "not an instance of lvdssim_probe"),
        (lambda: LvdsMonitor(clock=dut.clk), TypeError, "clock= and lanes="),
        (lambda: LvdsMonitor(dut.pins, panel="B140RTN2"), lvdssim.Error, "B140RTN02"),
        (lambda: LvdsMonitor(dut.pins, expect=picture()[0], **LINK), lvdssim.Error, "shape"),
        (lambda: LvdsMonitor(dut.pins, expect=picture()[1:], **LINK), lvdssim.Error, "32x11"),
        (lambda: LvdsMonitor(dut.pins, expect="none.png"), FileNotFoundError, "none.png"),
        (lambda: LvdsDriver(lanes=dut.de, **pins), lvdssim.Error, "6 data lanes.*not 1"),
        (lambda: LvdsDriver(dut.player, modeline=MODELINE), lvdssim.Error, "1 clock lane.*not 2"),
        (lambda: LvdsDriver(dut.pins, **LINK), TypeError, "not an instance of lvdssim_player"),
        (lambda: LvdsDriver(dut.player, **LINK).send_nowait(picture()[1:]), lvdssim.Error, "32x11"),
    ]:
        with pytest.raises(kind, match=wanted):
            call()
