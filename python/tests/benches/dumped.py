"""A cocotb test whose run is also dumped. It writes its monitors' reports to a file."""

import json
from pathlib import Path

import cocotb

from benches.link import LINK, picture
from lvdssim.cocotb import LvdsDriver, LvdsMonitor


@cocotb.test()
async def the_third_frame_has_a_fault(dut):
    driver = LvdsDriver(dut.player, **LINK)
    pins = {"clock": dut.clk_p, "lanes": dut.data_p, "clock_n": dut.clk_n, "lanes_n": dut.data_n}
    flags = {"expect": picture(), "all_frames": True, **LINK}
    monitors = [LvdsMonitor(dut.pairs, **flags), LvdsMonitor(**pins, **flags)]
    await driver.send(picture(), frames=2)
    await driver.send(picture(), inject=cocotb.plusargs["fault"])
    await driver.wait()
    reports = [monitor.stop() for monitor in monitors]
    results = [{**report.json, "first_fault_ps": report.first_fault_ps} for report in reports]
    Path("monitors.json").write_text(json.dumps(results))
