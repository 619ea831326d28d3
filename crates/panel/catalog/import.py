#!/usr/bin/env python3
"""Writes linux.toml from a Linux source tree, with the data of each panel in panel-simple.c.

usage: import.py LINUX_SOURCE > linux.toml

Only numbers and names are copied, without changes. src/catalog.rs derives everything else.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

DRIVER = "drivers/gpu/drm/panel/panel-simple.c"
VENDORS = "Documentation/devicetree/bindings/vendor-prefixes.yaml"
MAPPINGS = {
    "MEDIA_BUS_FMT_RGB666_1X7X3_SPWG": "jeida-18",
    "MEDIA_BUS_FMT_RGB888_1X7X4_SPWG": "vesa-24",
    "MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA": "jeida-24",
}
POLARITIES = {
    "hsync": ("FLAG_PHSYNC|HSYNC_HIGH", "FLAG_NHSYNC|HSYNC_LOW"),
    "vsync": ("FLAG_PVSYNC|VSYNC_HIGH", "FLAG_NVSYNC|VSYNC_LOW"),
    "de": ("DE_HIGH", "DE_LOW"),
}

Value = int | bool | str | list[int] | list[str] | list[list[int]] | dict[str, int]
Table = dict[str, Value]


def definitions(source: str, kind: str) -> dict[str, str]:
    """The initializer of each `struct kind`, by the variable's name."""
    pattern = rf"struct {kind}\s+(\w+)(?:\[\d*\])?\s*=\s*\{{(.*?)\n\}};"
    return dict(re.findall(pattern, source, re.DOTALL))


def field(body: str, name: str) -> str:
    """The text that is assigned to `.name`, or an empty string."""
    found = re.search(rf"\.{name}\s*=\s*(\{{[^}}]*\}}|[^,}}]*)", body)
    return found[1].strip() if found else ""


def number(text: str) -> int:
    """Evaluates a sum of products. Any other expression stops the import, so it is not misread."""
    total = 0
    for term in text.replace("-", "+-").split("+"):
        product = 1
        for factor in term.split("*"):
            product *= int(factor.replace(" ", ""))
        total += product
    return total


def triple(body: str, name: str) -> list[int]:
    """A `timing_entry`: minimum, typical and maximum."""
    low, typical, high = (number(part) for part in field(body, name).strip("{}, \t\n").split(","))
    return [low, typical, high]


def from_timing(body: str) -> Table:
    """A `struct display_timing`."""
    parts = ["active", "front_porch", "sync_len", "back_porch"]
    axes: Table = {axis: [triple(body, axis + part) for part in parts] for axis in "hv"}
    return {"clock_hz": triple(body, "pixelclock"), **axes}


def from_mode(body: str) -> Table:
    """A `struct drm_display_mode`, which has no ranges and gives positions in place of lengths."""
    mode: Table = {"clock_hz": [1000 * number(field(body, "clock"))]}
    for axis in "hv":
        ends = [number(field(body, axis + end)) for end in ["display", "sync_start", "sync_end", "total"]]
        mode[axis] = [[end - start] for start, end in zip([0, *ends], ends, strict=False)]
    return mode


def modes(source: str, panel: str) -> Iterator[Table]:
    """The modes that a `panel_desc` points to, without the interlaced modes."""
    for key, kind, first, read in [
        ("modes", "drm_display_mode", "clock", from_mode),
        ("timings", "display_timing", "pixelclock", from_timing),
    ]:
        if name := field(panel, key).lstrip("&"):
            whole = definitions(source, kind)[name]
            is_list = whole.lstrip().startswith("{")
            bodies = re.split(r"\n\t\},\s*\{", whole) if is_list else [whole]
            if len(bodies) != len(re.findall(rf"\.{first}\b", whole)):
                sys.exit(f"{name}: cannot tell its modes apart")
            for body in (body for body in bodies if "INTERLACE" not in body):
                flags = field(body, "flags") + field(panel, "bus_flags")
                stated = {
                    signal: bool(re.search(high, flags))
                    for signal, (high, low) in POLARITIES.items()
                    if re.search(f"{high}|{low}", flags)
                }
                yield read(body) | {f"{signal}_high": high for signal, high in stated.items()}


def panel_data(panel: str) -> Table:
    """The data of a `panel_desc`, except for its modes."""
    table: Table = {}
    if field(panel, "connector_type") == "DRM_MODE_CONNECTOR_LVDS":
        table["mapping"] = MAPPINGS[field(panel, "bus_format")]
    size = [number(field(panel, side) or "0") for side in ["width", "height"]]
    if all(size):
        table["size_mm"] = size
    steps = ["prepare", "enable", "disable", "unprepare"]
    if delays := {step: number(field(panel, step)) for step in steps if field(panel, step)}:
        table["delays_ms"] = delays
    return table


def lines(table: Table) -> Iterator[str]:
    """A table's keys in TOML."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield f"{key} = {{ {', '.join(f'{name} = {ms}' for name, ms in value.items())} }}"
        else:
            yield f"{key} = {json.dumps(value, ensure_ascii=False)}"


def catalog(tree: Path) -> Iterator[str]:
    """The whole file, a line at a time."""
    makefile = (tree / "Makefile").read_text()
    version = ".".join(re.findall(r"^(?:VERSION|PATCHLEVEL|SUBLEVEL) = (\d+)", makefile, re.MULTILINE))
    source = re.sub(r"/\*.*?\*/|//[^\n]*", "", (tree / DRIVER).read_text(), flags=re.DOTALL)
    vendors = (tree / VENDORS).read_text()
    makers = dict(re.findall(r'"\^([\w-]+),\.\*":\s*description: (.*)', vendors))
    panels = definitions(source, "panel_desc")

    yield f"# Figures from {DRIVER} of Linux {version}, by the kernel's"
    yield "# contributors. Written by import.py; do not edit. A panel with no mapping is not listed there as LVDS."
    yield f'linux = "{version}"'
    for compatible, name in sorted(re.findall(r'\.compatible = "([^"]+)",\s*\.data = &(\w+)', source)):
        if found := list(modes(source, panels.get(name, ""))):
            vendor = compatible.split(",")[0]
            yield "\n[[panels]]"
            yield from lines({"compatible": compatible, "maker": makers.get(vendor, vendor).strip('"')})
            yield from lines(panel_data(panels[name]))
            for mode in found:
                yield "[[panels.modes]]"
                yield from lines(mode)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("\n".join(catalog(Path(sys.argv[1]))))
