"""A monitor and a driver of LVDS panel links, for cocotb 2.

    monitor = LvdsMonitor(dut.probe, panel="B140RTN02", expect="frame.png")
    frame = await monitor.recv()
    monitor.assert_ok()

Each works on the design's own signals, or much faster through a Verilog module in the bench, which
`write_probe` and `write_player` give.
"""

from ._driver import LvdsDriver
from ._monitor import LvdsMonitor
from ._verilog import write_player, write_probe

__all__ = ["LvdsDriver", "LvdsMonitor", "write_player", "write_probe"]
