"""Does the receiver output the picture that is sent to it?"""

import cocotb
import numpy as np

from lvdssim.cocotb import LvdsDriver, LvdsMonitor

MODE = "71.43 64 68 72 80 24 26 27 30 -hsync -vsync"
PICTURE = np.random.default_rng(1).integers(256, size=(24, 64, 3), dtype=np.uint8)


@cocotb.test()
async def shows_the_picture(dut):
    driver = LvdsDriver(dut.player, modeline=MODE, mapping="vesa-24")
    monitor = LvdsMonitor(dut.probe, modeline=MODE, expect=PICTURE)

    await driver.send(PICTURE)
    frame = await monitor.recv()

    monitor.assert_ok()
    assert (frame == PICTURE).all()


@cocotb.test()
async def bears_a_late_lane(dut):
    driver = LvdsDriver(dut.player, modeline=MODE, mapping="vesa-24")
    with LvdsMonitor(dut.probe, modeline=MODE, expect=PICTURE):
        await driver.send(PICTURE, inject="lane-skew=1:400ps")
        await driver.wait()
