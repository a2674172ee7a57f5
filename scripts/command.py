"""What the scripts share as commands: the version, arguments, warnings and errors. It needs no other package."""

from __future__ import annotations

import argparse
import functools
import os
import re
import sys
from pathlib import Path
from typing import Callable, NoReturn

SYSTEM_PYTHON = "/usr/bin/python3"
FOLDER = Path(__file__).resolve().parent


def version() -> str:
    installed, header = FOLDER / "version", FOLDER.parent / "include" / "swmhd.h"
    if installed.exists():
        return installed.read_text().strip()
    found = re.search(r'#define SWMHD_VERSION "(.*)"', header.read_text()) if header.exists() else None
    return found[1] if found else "(version unknown)"


@functools.cache
def warn(text: str) -> None:
    """Once, though an animation meets the cause in every frame."""
    print(f"{Path(sys.argv[0]).name}: warning: {text}", file=sys.stderr, flush=True)


def fail(text: object) -> NoReturn:
    sys.exit(f"{Path(sys.argv[0]).name}: error: {text}")


def lacking(error: ImportError) -> NoReturn:
    """The first python3 on the PATH often lacks modules that the system's has, so our commands start again there."""
    ours = Path(sys.argv[0]).resolve() in (FOLDER / "plot.py", FOLDER / "sweep.py")
    if ours and sys.executable != SYSTEM_PYTHON and os.path.exists(SYSTEM_PYTHON):
        sys.stdout.flush()
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    fail(f"{error}; install numpy, matplotlib and h5py, and netCDF4 for NetCDF files")


def guarded(action: Callable[[], None]) -> None:
    """Turns a bad file or a failed run into one sentence."""
    try:
        action()
    except ImportError as error:
        lacking(error)
    except (OSError, ValueError, KeyError, MemoryError) as problem:
        fail(problem)


class Parser(argparse.ArgumentParser):
    def __init__(self, description: str | None, usage: str | None = None) -> None:
        super().__init__(description=description, usage=usage, formatter_class=argparse.RawDescriptionHelpFormatter)
        self.add_argument("--version", action="version", version=f"swmhd {version()}")

    def error(self, message: str) -> NoReturn:
        fail(f"{message}; see --help")
