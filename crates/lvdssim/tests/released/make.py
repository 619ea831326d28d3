#!/usr/bin/env python3
"""Records what a released lvdssim writes and accepts. Usage: make.py PATH_OF_THAT_BINARY"""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
BINARY = Path(sys.argv[1]).resolve()

# These write files/, where only manifest.toml is not the binary's work.
FILES = """
panel export B140RTN02 -o led.toml
panel export B141EW04-V6 -o ccfl.toml
panel export --modeline '50 8 10 12 14 4 5 6 7 -hsync -vsync' -o small.toml
render --pattern noise:1 -p small.toml --frames 2 -o capture.fst
decode capture.fst -o picture.png
verify . --update
"""

# These run in order, in a copy of files/.
MODE = "--modeline '50 48 52 56 64 20 22 24 27'"
RUNS = f"""
render --pattern diagnose {MODE} --frames 2 -o good.vcd --json
render --pattern diagnose {MODE} --channels 2 --pairs -o dual.fst --json
render --pattern diagnose {MODE} --frames 2 --inject lane-inverted=1 -o inverted.vcd --json
render --pattern diagnose {MODE} --frames 2 --inject pixel-mismatch -o wrong.vcd
render --pattern diagnose {MODE} --frames 2 --inject lane-skew=0:400ps -o skewed.vcd
render --pattern diagnose {MODE} --inject no-link -o dead.vcd
render --pattern bars -p B140RTN02 --mapping vesa-24 --lines 0..1 -o line.hex --json
render missing.png -p small.toml --json
check capture.fst -p small.toml --expect picture.png --all-frames --strict --json
check dual.fst --expect diagnose --strict --json
check golden.hex --json
check inverted.vcd --expect diagnose --json
check wrong.vcd --expect diagnose --json
check good.vcd -p led.toml --json
check skewed.vcd
check skewed.vcd --strict --json
check dead.vcd --json
check missing.vcd --json
decode good.vcd --expect diagnose -o good.png --json
decode dual.fst --all-frames -o dual.hex --json
decode dead.vcd --json
decode missing.vcd --json
compare golden.vcd capture.fst --strict --json
compare good.vcd wrong.vcd --json
compare good.vcd dual.fst --json
compare golden.vcd missing.vcd --json
signals dual.fst --json
signals dead.vcd --json
signals missing.vcd --json
explain --pattern bars -p B140RTN02 --pixel 801,450 --json
explain --pattern bars -p small.toml --pixel 99,0 --json
verify . --json
render --pattern noise:2 -p small.toml --frames 2 -o capture.fst
verify . --case capture --json
verify missing --json
panel list --json
panel show led.toml --json
panel show ccfl.toml --pins --json
panel show missing.toml --json
hdl -p B140RTN02 --target ecp5 -o lvds --json
hdl -p B140RTN02 --target generic --json
hdl -p B140RTN02 --target ecp5 --ref-clock 1MHz --json
power render -p led.toml -o power.vcd --json
power render -p small.toml --json
power check power.vcd -p led.toml --strict --json
power check power.vcd -p led.toml --link led_en --led-en link_active --json
power check missing.vcd -p led.toml --json
"""

# Neither help nor the completions show these.
HIDDEN_FLAGS = {"power check": ["--link"]}


def run(line, folder=HERE):
    command = [BINARY, *shlex.split(line)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def takes_value(command, flag):
    return "a value is required" in run(f"{command} {flag} --help").stderr


def flags():
    """A line for each command. A flag that takes a value ends in `=`."""
    script = run("completions bash").stdout
    for name, words in re.findall(r'^ +lvdssim(\w*)\)\n +opts="(.*)"', script, re.MULTILINE):
        command = name.replace("__subcmd__", " ").strip()
        if "help" in command.split():
            continue
        found = [word for word in words.split() if word[0] == "-"] + HIDDEN_FLAGS.get(command, [])
        marked = [flag + "=" * takes_value(command, flag) for flag in sorted(found)]
        yield f"lvdssim {command}".strip() + ": " + " ".join(marked)


def shape(value, parent, key, found):
    """Adds `key=type` under its parent's path. The elements of an array have the key `[]`."""
    kinds = {dict: "object", list: "array", str: "string", bool: "boolean", int: "integer"}
    kind = "null" if value is None else kinds.get(type(value), "number")
    found.setdefault(parent, {})[f"{key}={kind}"] = None
    path = f"{parent}/{key}" if parent else key
    if kind == "object":
        for name, child in value.items():
            shape(child, path, name, found)
    elif kind == "array":
        for child in value:
            shape(child, path, "[]", found)
    return found


def runs(folder):
    """For each run its status and arguments, then a line for each object and array it printed."""
    for line in RUNS.strip().splitlines():
        done = run(line, folder)
        yield f"{done.returncode} {line}"
        if "--json" in line and done.stdout:
            for path, keys in shape(json.loads(done.stdout), "", "$", {}).items():
                if path:
                    yield f"  {path} {' '.join(keys)}"


for line in FILES.strip().splitlines():
    done = run(line, HERE / "files")
    assert done.returncode == 0, done
(HERE / "files/capture.gtkw").unlink()
(HERE / "flags.txt").write_text("\n".join(flags()) + "\n")
with tempfile.TemporaryDirectory() as folder:
    shutil.copytree(HERE / "files", folder, dirs_exist_ok=True)
    (HERE / "runs.txt").write_text("\n".join(runs(folder)) + "\n")
