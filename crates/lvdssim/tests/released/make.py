#!/usr/bin/env python3
"""Records what a released lvdssim writes and accepts. Usage: make.py first|second BINARY"""

import gzip
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASE = sys.argv[1]
BINARY = Path(sys.argv[2]).resolve()
RECORDS = HERE / RELEASE

# These commands write files/. The manifest.toml in that folder is an input.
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

# These follow RUNS from the second release on.
SECOND_RUNS = f"""
render --pattern diagnose {MODE} --frames 2 --inject bit-slip -o slipped.vcd
check slipped.vcd --expect diagnose --fail-fast --json
check good.vcd --tap pixels --expect diagnose --json
check words.probe --expect noise:1 --json
check good.vcd --view view.fst --report report.html --junit report.xml
check line.hex -p B140RTN02 --mapping vesa-24 --json
check pins.probe -p small.toml --expect noise:1 --strict --json
check scope.csv.gz -p small.toml --expect noise:1 --strict --json
check analyzer.csv -p small.toml --sample-rate 50MHz --expect noise:1 --json
check --run no-such-program
compare golden.hex golden.hex --json
decode scope.csv.gz -o scope.png --json
decode good.vcd -p led.toml --as-seen -o seen.png --json
signals good.vcd --json
signals scope.csv.gz --json
signals analyzer.csv --json
eye scope.csv.gz --json
eye scope.csv.gz -p led.toml --strict --json
eye scope.csv.gz --pair lane0 --bit-rate 350Mb/s --json
eye good.vcd --json
panel list auo 1280x800 --json
panel show auo,g133han01 --json
panel export led.toml -o led.dts
panel export led.toml -o led.bin
panel show led.dts --json
panel show led.bin --json
hdl boards
hdl boards missing.toml
hdl -p ccfl.toml --board ulx3s.toml --json
hdl -p ccfl.toml --board tang-nano-9k.toml --json
hdl -p ccfl.toml --board cmod-a7.toml --json
hdl -p ccfl.toml --board missing.toml --json
hdl picture picture.png -p small.toml -o picture.hex
probe -o probe.v
probe --player -o player.v
"""

BOARDS = ["ulx3s", "tang-nano-9k", "cmod-a7"]

# Each of these writes Verilog into an empty folder.
HDL = """
hdl -p B140RTN02 --target generic -o .
hdl -p B140RTN02 --target ecp5 -o .
hdl -p B140RTN02 --target gowin -o .
hdl -p B140RTN02 --target gowin-gw2a -o .
hdl -p B140RTN02 --target xilinx7 -o .
hdl -p B141EW04-V6 --board ulx3s -o .
hdl -p B141EW04-V6 --board ulx3s --io lvcmos33 -o .
hdl -p B141EW04-V6 --board tang-nano-9k -o .
hdl -p B141EW04-V6 --board cmod-a7 -o .
probe -o lvdssim_probe.v
probe --player -o lvdssim_player.v
"""

# Neither help nor the completions show these.
HIDDEN_FLAGS = {"power check": ["--link"]}


def run(line, folder=HERE):
    command = [BINARY, *shlex.split(line)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def takes_value(command, flag):
    # Some flags accept `--help` as their value, so a failure above is not proof. Try without it.
    if run(f"{command} {flag} --help").returncode == 0:
        return False
    return "a value is required" in run(f"{command} {flag}").stderr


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
    """Yields each run's status and arguments, then a line for each object and array it printed."""
    lines = RUNS if RELEASE == "first" else RUNS + SECOND_RUNS.lstrip()
    for line in lines.strip().splitlines():
        done = run(line, folder)
        yield f"{done.returncode} {line}"
        if "--json" in line and done.stdout:
            for path, keys in shape(json.loads(done.stdout), "", "$", {}).items():
                if path:
                    yield f"  {path} {' '.join(keys)}"


def succeed(line, folder):
    done = run(line, folder)
    assert done.returncode == 0, done
    return done.stdout


def modules(verilog):
    """For each module, a line with its ports and parameters, each as `kind:name`."""
    code = re.sub(r"//[^\n]*|/\*.*?\*/|\[.*?\]", " ", verilog, flags=re.DOTALL)
    for name, header in re.findall(r"\bmodule\s+(\w+)([^;]*);", code):
        kind, items = None, []
        for declaration in re.split(r",|\)\s*\(", header):
            words = re.findall(r"\w+", declaration.split("=")[0])
            if words:
                kind = words[0] if words[0] in ("parameter", "input", "output", "inout") else kind
                items.append(f"{kind}:{words[-1]}")
        yield f"  {name} {' '.join(items)}"


def hdl():
    """Yields each command in HDL, then a line for its Makefile and for each of its modules."""
    for line in HDL.strip().splitlines():
        yield line
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            succeed(line, folder)
            if (folder / "Makefile").exists():
                makefile = (folder / "Makefile").read_text()
                goals = re.search(r"^\.PHONY:(.*)", makefile, re.MULTILINE)[1].split()
                variables = re.findall(r"^(\w+) *\?=", makefile, re.MULTILINE)
                # The goal `always` is internal: it only forces another rule to run.
                items = [f"goal:{goal}" for goal in goals if goal != "always"]
                items += [f"variable:{variable}" for variable in variables]
                yield f"  Makefile {' '.join(items)}"
            for path in sorted([*folder.glob("*.v"), *folder.glob("rtl/**/*.v")]):
                yield from modules(path.read_text())


def write_probe_streams(files, words):
    """Simulates probes.v with the release's probe, which needs Icarus Verilog and Verilator."""
    with tempfile.TemporaryDirectory() as folder:
        succeed("probe -o lvdssim_probe.v", folder)
        Path(folder, "words.hex").write_text("".join(f"{word:06x}\n" for word in words))
        sources = [HERE / "probes.v", "lvdssim_probe.v"]
        taps = ["pins", "pairs", "words", "pixels"]
        for command in [
            ["iverilog", "-g2012", "-o", "sim", *sources],
            ["vvp", "sim", *(f"+{tap}={files / tap}.probe" for tap in taps)],
            ["verilator", "--binary", "-Wno-fatal", "-MAKEFLAGS", "OPT_GLOBAL=-O0", *sources],
            ["obj_dir/Vprobes", f"+pins={files}/two-state.probe"],
        ]:
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def write_instrument_files(files, words):
    """The same words as an oscilloscope and as Vivado's on-chip analyzer would save them."""
    # One slot is five samples. The volts approach each level, so no trace looks clipped.
    rows, volts = ["time,clk,lane0,lane1,lane2"], [0.0] * 4
    for word in words:
        lanes = [0b1100011, word, word >> 7, word >> 14]
        for sample in range(35):
            targets = [0.35 if lane >> (6 - sample // 5) & 1 else -0.35 for lane in lanes]
            volts = [old + 0.8 * (new - old) for old, new in zip(volts, targets, strict=True)]
            ripple = 0.002 * (len(rows) % 3 - 1)
            cells = ",".join(f"{value + ripple:.3f}" for value in volts)
            rows.append(f"{len(rows) * 20e-9 / 35:.6e},{cells}")
    (files / "scope.csv.gz").write_bytes(gzip.compress("\n".join([*rows, ""]).encode(), mtime=0))

    rows = [
        "Sample in Buffer,Sample in Window,TRIGGER,lane0[6:0],lane1[6:0],lane2[6:0]",
        "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,HEX",
    ]
    for index, word in enumerate(words):
        cells = ",".join(f"{word >> 7 * lane & 0x7F:02x}" for lane in range(3))
        rows.append(f"{index},{index},{int(index == 0)},{cells}")
    (files / "analyzer.csv").write_text("\n".join(rows) + "\n")


def main():
    files = RECORDS / "files"
    for line in FILES.strip().splitlines():
        succeed(line, files)
    (files / "capture.gtkw").unlink()
    if RELEASE != "first":
        for board in BOARDS:
            (files / f"{board}.toml").write_text(succeed(f"hdl boards {board}", files))
        text = succeed("render --pattern noise:1 -p small.toml --frames 2 --format hex -o -", files)
        words = [int(word, 16) for word in re.findall(r"^[0-9a-f]+$", text, re.MULTILINE)]
        write_probe_streams(files, words)
        write_instrument_files(files, words)
        (RECORDS / "hdl.txt").write_text("\n".join(hdl()) + "\n")
    (RECORDS / "flags.txt").write_text("\n".join(flags()) + "\n")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(files, folder, dirs_exist_ok=True)
        (RECORDS / "runs.txt").write_text("\n".join(runs(folder)) + "\n")


main()
