"""Warnings, and the errors for what is missing."""

import errno
import importlib
import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

MOST_WARNINGS = 5


class RinglessWarning(UserWarning):
    """What to know before trusting a result, such as a guess that could have gone another way."""

    __module__ = "ringless"


class NoSuchFileError(FileNotFoundError, ValueError):
    """A missing file is bad input too."""


class TooLargeError(MemoryError, ValueError):
    """So is asking for more than memory holds."""


def warn(messages: Iterable[str]) -> None:
    """Warns once of each, at the line that called the package."""
    distinct = list(dict.fromkeys(messages))
    if not distinct:
        return
    if len(distinct) > MOST_WARNINGS + 1:
        distinct[MOST_WARNINGS:] = [f"and {len(distinct) - MOST_WARNINGS} more warnings"]
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("ringless._"):
        frame, level = frame.f_back, level + 1
    for message in distinct:
        warnings.warn(message, RinglessWarning, stacklevel=level)


def require(package: str, user: str) -> None:
    try:
        importlib.import_module(package)
    except ModuleNotFoundError as cause:
        message = f"{user} needs {package}, which is optional: pip install {package}"
        raise ModuleNotFoundError(message, name=package) from cause


def existing(path: str) -> str:
    if not os.path.lexists(path):
        raise NoSuchFileError(errno.ENOENT, os.strerror(errno.ENOENT), path)
    return path
