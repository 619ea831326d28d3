"""One B140RTN02 frame of sim/baseline under cocotb, with or without a monitor.

    with_cocotb.py icarus-probed SIM_FOLDER    # builds the simulation
    with_cocotb.py icarus-probed               # runs the simulation

The first argument is the build folder, named SIMULATOR-KIND. SIMULATOR is `icarus` or `verilator`.
KIND is `probed`, or `bare` for no probe and no monitor. The working folder must contain picture.hex
and noise.png.
"""

import os
import sys
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Timer

# A frame, and the reset before it.
RUN_PS = (987 * 928 + 5) * 14 * 1299


@cocotb.test()
async def one_frame(dut: Any) -> None:
    if "probed" not in cocotb.plusargs:
        await Timer(RUN_PS, "ps")
        return
    from lvdssim.cocotb import LvdsMonitor

    with LvdsMonitor(dut.dut.probe, panel="B140RTN02", expect="noise.png") as monitor:
        await Timer(RUN_PS, "ps")
    assert monitor.recv_nowait().shape == (900, 1600, 3)


def main(built: str, sim: str = "") -> int:
    from cocotb_tools.check_results import get_results
    from cocotb_tools.runner import get_runner

    folders = [
        str(Path(sys.executable).parent),
        os.environ.get("NEW_VERILATOR"),
        os.environ["PATH"],
    ]
    os.environ["PATH"] = os.pathsep.join(filter(None, folders))
    simulator, kind = Path(built).name.split("-")
    runner = get_runner(simulator)
    if sim:
        patterns = ["baseline/*.v", "rtl/*.v", "live/lvdssim_probe.v"]
        runner.build(
            sources=[path for pattern in patterns for path in Path(sim).glob(pattern)],
            hdl_toplevel="tb_baseline",
            defines={"PROBED": 1} if kind == "probed" else {},
            build_args=["--timing", "-O3"] if simulator == "verilator" else [],
            build_dir=built,
        )
        return 0
    results = runner.test(
        Path(__file__).stem,
        "tb_baseline",
        hdl_toplevel_lang="verilog",
        plusargs=[f"+{kind}"],
        build_dir=built,
        test_dir=".",
    )
    return int(get_results(results) != (1, 0))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
