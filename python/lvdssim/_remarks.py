"""What the commands say beside their results, which the native module passes here."""

import logging
import re
import sys
import warnings

_log = logging.getLogger("lvdssim")
_FLAG = re.compile(r"(?<![^\s('])--([a-z][a-z-]*)( <[^>]*>)?")


class LinkWarning(UserWarning):
    """Something that is likely not meant, such as a mode that the panel does not take."""


def reworded(text: str) -> str:
    """`text`, with keywords where it names flags."""
    return _FLAG.sub(lambda flag: flag[1].replace("-", "_") + "=", text)


def note(text: str) -> None:
    _log.info("%s", reworded(text))


def warn(text: str) -> None:
    """Warns at the line that called into this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("lvdssim."):
        level, frame = level + 1, frame.f_back
    warnings.warn(reworded(text), LinkWarning, stacklevel=level)
