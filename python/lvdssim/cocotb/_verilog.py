"""The Verilog modules that spare Python from waking for every slot, and the way to them."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Any

from cocotb.handle import HierarchyObject, Immediate

from .. import _native
from .._flags import FilePath


def write_probe(folder: FilePath) -> Path:
    """Writes ``lvdssim_probe.v`` into `folder`, as ``lvdssim probe`` does, and returns its path."""
    return _write(Path(folder, "lvdssim_probe.v"), _native.PROBE)


def write_player(folder: FilePath) -> Path:
    """The same for ``lvdssim_player.v``."""
    return _write(Path(folder, "lvdssim_player.v"), _native.PLAYER)


def _write(path: Path, text: str) -> Path:
    # A file that is written again has its simulation built again.
    if not path.is_file() or path.read_bytes() != text.encode():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
    return path.resolve()


def instance(handle: object, module: str, member: str) -> Any:
    """`handle`, which must be an instance of `module`, as its `member` shows."""
    if not (isinstance(handle, HierarchyObject) and hasattr(handle, member)):
        found = getattr(handle, "_path", repr(handle))
        raise TypeError(
            f"{found} is no instance of {module}; give one, or name the signals, as in "
            "clock=dut.tx_clk, lanes=dut.tx"
        )
    return handle


class Handover:
    """A small file in a folder of its own, through which a module and Python pass their data."""

    def __init__(self, module: Any) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="lvdssim-", ignore_cleanup_errors=True)
        self.path = Path(self._folder.name, "block")
        name = os.fsencode(self.path)
        if 8 * len(name) > len(module.handover):
            raise _native.Error(f"{self.path} is too long a path for Verilog; set a shorter TMPDIR")
        module.handover.value = Immediate(int.from_bytes(name, "big"))

    def close(self) -> None:
        self._folder.cleanup()
