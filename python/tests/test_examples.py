"""Each example passes, and fails with the right finding once its design is broken."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from conftest import ROOT

# What to replace in the transmitter or the receiver, and the finding that this gives.
BROKEN = {
    "tx.v": [
        ("lane1 = {", "lane1 = ~{", "lane-inverted"),
        ("7'b1100011", "7'b1110001", "bit-slip"),
    ],
    "rx.v": [("{b, g, r} <=", "{r, g, b} <=", "color-order")],
}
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

    status, said = make()
    assert status == 0, said
    assert ("FAIL=0 SKIP=0" if simulator else "\npass: ") in said

    design = Path("examples", "rx.v" if example == "receiver" else "tx.v")
    sound = design.read_text()
    for old, new, finding in BROKEN[design.name]:
        assert old in sound
        design.write_text(sound.replace(old, new))
        status, said = make()
        assert status != 0
        assert re.search(r"error\[[a-z-]+\]", said)[0] == f"error[{finding}]", said
