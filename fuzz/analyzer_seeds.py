"""analyzer_seeds.py FOLDER: writes a tiny link's words and pixels as each analyzer exports them."""

import sys
import zipfile
from pathlib import Path

WIDTHS = {"w0": 7, "w1": 7, "w2": 7, "txc": 7, "de": 1, "hs": 1, "rgb": 18}


def sample(index: int) -> list[int]:
    """The signals' values index one sample. The active area is 8x4, in a total of 12x6."""
    x, y = index % 12, index // 12 % 6
    de, hs, vs = int(x >= 4 and y >= 2), int(x == 1), int(y == 0)
    rgb = de * (index * 40503 % (1 << 18))
    return [rgb & 127, rgb >> 7 & 127, de << 6 | vs << 5 | hs << 4 | rgb >> 14, 99, de, hs, rgb]


def names(dots: str) -> list[str]:
    return [name + (f"[{width - 1}{dots}0]" if width > 1 else "") for name, width in WIDTHS.items()]


def files() -> dict[str, str]:
    rows = list(enumerate(map(sample, range(144))))
    ila = "Sample in Buffer,Sample in Window,TRIGGER," + ",".join(names(":")) + "\n"
    ila += "Radix - UNSIGNED,UNSIGNED,UNSIGNED" + ",HEX" * len(WIDTHS) + "\n"
    tap = "Groups:\n\nData:\ntime unit: s, " + ", ".join(names("..")) + ",\n"
    scope = ",".join(WIDTHS) + ",\n" + ",".join(map(str, WIDTHS.values())) + ",\n"
    vcd = "$timescale 1ns $end $var wire 1 c clk $end\n"
    vcd += "".join(f"$var wire {width} {name} {name} $end\n" for name, width in WIDTHS.items())
    vcd += "$enddefinitions $end\n"
    for index, values in rows:
        ila += f"{index},{index},0," + ",".join(f"{value:x}" for value in values) + "\n"
        tap += f"{index}, " + ", ".join(f"{value:X}" for value in values) + ",\n"
        scope += ", ".join(f"{value:b}" for value in values) + ",\n"
        changes = "".join(f"b{value:b} {name}\n" for name, value in zip(WIDTHS, values))
        vcd += f"#{14 * index}\n1c\n{changes}#{14 * index + 7}\n0c\n"
    return {"ila": ila, "signaltap": tap, "litescope": scope, "vcd": vcd}


def main() -> None:
    folder, texts = Path(sys.argv[1]), files()
    for name, text in texts.items():
        (folder / name).write_text(text)
    with zipfile.ZipFile(folder / "archive", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("waveform.csv", texts["ila"])


if __name__ == "__main__":
    main()
