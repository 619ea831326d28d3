"""A cocotb test of an independent transmitter in VHDL, where the Verilog probe is unavailable."""

import cocotb
import numpy as np

from lvdssim.cocotb import LvdsMonitor


@cocotb.test()
async def sends_its_gradient(dut):
    y, x = np.mgrid[:24, :64]
    pins = {
        "clock": dut.rxclk_p,
        "lanes": dut.rxin_p,
        "clock_n": dut.rxclk_n,
        "lanes_n": dut.rxin_n,
    }
    with LvdsMonitor(
        **pins, modeline="70 64 68 72 80 24 26 27 30 -hsync -vsync", strict=True
    ) as monitor:
        frame = await monitor.recv()
    assert np.array_equal(frame >> 2, np.stack([x, 2 * y, 63 - x], -1))
