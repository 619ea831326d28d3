"""Writes a short link as each kind of instrument saves it, into the given folder."""

import struct
import sys
import zipfile
from pathlib import Path

WORDS = ["1100011" * 12, "1011001" * 4 + "0110100" * 8, "0000000" * 3 + "1010010" * 9]
SAMPLES_PER_SLOT = 4
STEP = 5e-10

LANES = [
    [0.35 if bit == "1" else -0.35 for bit in bits for _ in range(SAMPLES_PER_SLOT)]
    for bits in WORDS
]
# The clock lane as P and N, and the data lanes through differential probes.
ROWS = [(1.2 + clock / 2, 1.2 - clock / 2, a, b) for clock, a, b in zip(*LANES, strict=True)]


def table(header: str, first: str, separator: str = ",") -> bytes:
    """A text table. `first` formats the first cell of a row from the row's number and its time."""
    rows = (
        separator.join([first.format(at, at * STEP), *(f"{volts:.2f}" for volts in row)]) + "\n"
        for at, row in enumerate(ROWS)
    )
    return (header + "".join(rows)).encode()


def spice(form: str) -> str:
    names = ["clk_p", "clk_n", "d0", "vdd"]
    variables = "".join(f"\t{at + 1}\tv({name})\tvoltage\n" for at, name in enumerate(names))
    return (
        f"Title: t\nPlotname: Transient\nFlags: real\nNo. Variables: 5\nNo. Points: {len(ROWS)}\n"
        f"Variables:\n\t0\ttime\ttime\n{variables}{form}:\n"
    )


def trc() -> bytes:
    descriptor = bytearray(b"WAVEDESC".ljust(346, b"\0"))
    struct.pack_into("<HHI", descriptor, 32, 0, 1, 346)
    struct.pack_into("<I", descriptor, 116, len(ROWS))
    struct.pack_into("<ff", descriptor, 156, 0.01, 0.0)
    struct.pack_into("<fd", descriptor, 176, STEP, 0.0)
    descriptor[196], descriptor[244] = ord("V"), ord("S")
    return bytes(descriptor) + struct.pack(f"{len(ROWS)}b", *(int(100 * v) for v in LANES[1]))


def main(folder: Path) -> None:
    points = list(enumerate(ROWS))
    seeds = {
        "rigol": table("X,CH1,CH2,CH3,CH4,Start,Increment\nSequence,V,V,V,V,-1e-9,5e-10\n", "{0}"),
        "pico": table("Time;A;B;C;D\n(ms);(V);(V);(V);(V)\n\n", "{0}", ";").replace(b".", b","),
        "plain": table("", "{1:.2e}", " "),
        "saleae": b"Time [s],a,b\n2026-01-30T14:06:09.1+01:00,0,1\n2026-01-30T14:06:09.2Z,1,1\n",
        "text": spice("Values").encode() + table("", "{0}\t{1:.3e}", "\n\t"),
        "ngspice": spice("Binary").encode()
        + b"".join(struct.pack("<5d", at * STEP, *row) for at, row in points),
        "ltspice": spice("Binary").encode("utf-16-le")
        + b"".join(struct.pack("<d4f", at * STEP, *row) for at, row in points),
        "trc": trc(),
    }
    for name, seed in seeds.items():
        (folder / name).write_bytes(seed)
    with zipfile.ZipFile(folder / "sigrok", "w") as session:
        session.writestr("metadata", "samplerate=2 GHz\nprobe1=a\nanalog2=b\nunitsize=1\n")
        session.writestr("logic-1-1", bytes(volts > 0 for volts in LANES[0]))
        session.writestr("analog-1-2-1", struct.pack(f"<{len(ROWS)}f", *LANES[1]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
