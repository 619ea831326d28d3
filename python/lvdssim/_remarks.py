"""Passes the notes and warnings of the native module to `logging` and `warnings`."""

import logging
import sys
import warnings

_log = logging.getLogger("lvdssim")


class LinkWarning(UserWarning):
    """Something that is probably a mistake, such as a mode that the panel does not accept."""


def note(text: str) -> None:
    _log.info("%s", text)


def warn(text: str) -> None:
    """Issues a `LinkWarning`, attributed to the line that called this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("lvdssim."):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, LinkWarning, stacklevel=level)
