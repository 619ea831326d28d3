"""Writes the stream of a probe at each tap, for a word file with one channel and three lanes.

usage: probe_seeds.py FOLDER <WORDS.hex
"""

import sys
from pathlib import Path

SLOT_PS = 2041
CLOCK_WORD = 0b1100011


def write(path: Path, signals: str, wires: int, changes: list[tuple[int, int]]) -> None:
    header = f"lvdssim-probe 1\ntick -12\nstates 2\nscope tb\nsignals {signals}\n\n"
    size = (wires + 48 + 31) // 32 * 4
    records = ((levels << 48 | slot * SLOT_PS).to_bytes(size, "little") for slot, levels in changes)
    path.write_bytes(header.encode() + b"".join(records))


def serial(word: int, slot: int) -> int:
    lanes = [CLOCK_WORD, word, word >> 7, word >> 14]
    return sum((lane >> 6 - slot & 1) << wire for wire, lane in enumerate(lanes))


def main(folder: Path) -> None:
    words = list(enumerate(int(line, 16) for line in sys.stdin))
    pins = [(7 * at + slot, serial(word, slot)) for at, word in words for slot in range(7)]
    write(folder / "pins", "clock:1 lanes:3", 4, pins)
    clocked = [(7 * at + 4 * half, word << 1 | 1 - half) for at, word in words for half in (0, 1)]
    write(folder / "words", "clock:1 lanes:21", 22, clocked)
    write(folder / "pixels", "clock:1 rgb:18 hs:1 vs:1 de:1", 22, clocked)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
