"""Each example passes, and fails with the right finding once its design is broken."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from conftest import ROOT

# A file, what to replace in it, and the finding that this gives.
BROKEN_TX = [
    ("tx.v", "lane1 = {", "lane1 = ~{", "lane-inverted"),
    ("tx.v", "7'b1100011", "7'b1110001", "bit-slip"),
]
# The receiver's transmitter is the driver.
BROKEN_RX = [
    ("rx.v", "{b, g, r} <=", "{r, g, b} <=", "color-order"),
    ("receiver/test_rx.py", "send(PICTURE)", "send(PICTURE, inject='pixel-shift')", "pixel-shift"),
]
BUILT = ["sim_build", "obj_dir", "lvdssim_*.v", "results.xml"]


@pytest.mark.parametrize(
    ("example", "simulator"),
    [
        ("transmitter", "icarus"),
        ("transmitter", "verilator"),
        ("receiver", "icarus"),
        ("receiver", "verilator"),
        ("verilator", None),
    ],
)
def test_example(example, simulator, new_verilator):
    shutil.copytree(ROOT / "examples", "examples", ignore=shutil.ignore_patterns(*BUILT))
    environment = {**os.environ, "PATH": new_verilator}

    def make(*flags):
        line = [
            "make",
            "-C",
            f"examples/{example}",
            *flags,
            *[f"SIM={simulator}"] * bool(simulator),
        ]
        done = subprocess.run(line, env=environment, capture_output=True, text=True, check=False)
        return done.returncode, done.stdout + done.stderr

    status, output = make()
    assert status == 0, output
    assert ("FAIL=0 SKIP=0" if simulator else "\npass: ") in output

    for name, old, new, finding in BROKEN_RX if example == "receiver" else BROKEN_TX:
        path = Path("examples", name)
        original = path.read_text()
        assert old in original
        path.write_text(original.replace(old, new))
        status, output = make()
        path.write_text(original)
        assert status != 0
        assert re.search(r"error\[[a-z-]+\]", output)[0] == f"error[{finding}]", output
