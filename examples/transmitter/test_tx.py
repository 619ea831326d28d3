"""Does the transmitter send the picture, in the right mode, on a valid link?"""

import cocotb
from cocotb.triggers import Timer

from lvdssim.cocotb import LvdsMonitor

MODE = "71.43 64 68 72 80 24 26 27 30 -hsync -vsync"


@cocotb.test()
async def sends_the_picture(dut):
    monitor = LvdsMonitor(dut.probe, modeline=MODE, mapping="vesa-24", expect="../frame.png")
    dut.rst.value = 1
    await Timer(100, "ns")
    dut.rst.value = 0

    frame = await monitor.recv()

    monitor.assert_ok()
    assert frame.shape == (24, 64, 3)
