"""A monitor and a driver of LVDS panel links, for cocotb 2.

    monitor = LvdsMonitor(dut.probe, panel="B140RTN02", expect="frame.png")
    frame = await monitor.recv()
    monitor.assert_ok()

Both can work directly on the design's signals. They are much faster with a Verilog module in the
bench: `write_probe` writes the module for the monitor, and `write_player` the one for the driver.
"""

from ._driver import LvdsDriver
from ._monitor import LvdsMonitor
from ._verilog import write_player, write_probe

__all__ = ["LvdsDriver", "LvdsMonitor", "write_player", "write_probe"]
