"""Access to the Verilog probe and player, with which Python need not run for every slot."""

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
    """Writes ``lvdssim_player.v`` into `folder`, and returns its path."""
    return _write(Path(folder, "lvdssim_player.v"), _native.PLAYER)


def _write(path: Path, text: str) -> Path:
    # An unchanged file is not written again, because that would cause a rebuild of the simulation.
    if not path.is_file() or path.read_bytes() != text.encode():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
    return path.resolve()


def instance(handle: object, module: str, member: str) -> Any:
    """Returns `handle` if it is an instance of `module`, which is recognized by its `member`."""
    if not (isinstance(handle, HierarchyObject) and hasattr(handle, member)):
        found = getattr(handle, "_path", repr(handle))
        raise TypeError(
            f"{found} is not an instance of {module}; give one, or name the signals, as in "
            "clock=dut.tx_clk, lanes=dut.tx"
        )
    return handle


class Handover:
    """A small temporary file through which a Verilog module and Python exchange data."""

    def __init__(self, module: Any) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="lvdssim-", ignore_cleanup_errors=True)
        self.path = Path(self._folder.name, "block")
        name = os.fsencode(self.path)
        if 8 * len(name) > len(module.handover):
            raise _native.Error(f"{self.path} is too long a path for Verilog; set a shorter TMPDIR")
        module.handover.value = Immediate(int.from_bytes(name, "big"))

    def close(self) -> None:
        self._folder.cleanup()
