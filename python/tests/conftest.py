import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_a_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def new_verilator():
    """A PATH on which Verilator is new enough for cocotb. NEW_VERILATOR may name its folder."""
    # That folder may contain another Python, so the running Python's folder comes first.
    folders = [
        str(Path(sys.executable).parent),
        os.environ.get("NEW_VERILATOR"),
        os.environ["PATH"],
    ]
    return os.pathsep.join(filter(None, folders))
