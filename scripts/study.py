"""What the studies and sweeps share: starting runs, and writing tables."""

from __future__ import annotations

import argparse
import contextlib
import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence, TypeVar

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
CONSERVED = ("h", "hv1", "hv2", "hB1", "hB2")
SUMMARY, LOG = "summary.json", "log.txt"

# Lets Open MPI run as root, and skips its search for a daemon and a network, which costs more than a small run.
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
    "OPENBLAS_NUM_THREADS": "1", **os.environ,
}

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class RunFailed(ValueError):
    def __init__(self, command: str, messages: str = "", status: int = 1) -> None:
        super().__init__(f"{command}\n{messages}".strip())
        self.messages, self.status = messages, status


@dataclass
class Run:
    command: str  # without the option that made the summary
    summary: dict[str, Any]
    peak_bytes: int  # of the largest process
    messages: str = ""  # its standard error


@dataclass
class Study:
    program: Path
    out: Path
    environment: dict[str, str] = field(default_factory=lambda: dict(ENVIRONMENT))
    running: set[int] = field(default_factory=set)
    stopped: bool = False

    def run(self, *options: object, ranks: int = 1, program: Path | None = None, keep: Path | None = None) -> Run:
        """The summary and all that the run prints are kept in the folder `keep`, if there is one."""
        launcher = [*shlex.split(os.environ.get("MPIEXEC", "mpiexec")), "-n", str(ranks)] if ranks > 1 else []
        words = [*launcher, shorten(program or self.program), *map(shorten, options)]
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+", errors="replace") as errors:
            summary, log = (keep or Path(folder)) / SUMMARY, (keep or Path(folder)) / LOG
            summary.unlink(missing_ok=True)
            # Runs that start at the same moment would race to create one shared session folder.
            environment = {**self.environment, "OMPI_MCA_orte_tmpdir_base": folder}
            with open(log, "w", errors="surrogateescape") as output:
                print(shlex.join(words), file=output, flush=True)
                process = subprocess.Popen([*words, "-swmhd_summary", shorten(summary)], env=environment,
                                           stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
                peak_bytes = self.wait(process)
                errors.seek(0)
                messages = errors.read().strip()
                print(messages, file=output)
            if process.returncode or not summary.exists():
                raise RunFailed(shlex.join(words), messages, process.returncode)
            return Run(shlex.join(words), json.loads(summary.read_text("utf-8")), peak_bytes, messages)

    def wait(self, process: subprocess.Popen[bytes]) -> int:
        """Returns the peak memory, which Popen's own wait does not give."""
        self.running.add(process.pid)
        if self.stopped:
            os.kill(process.pid, signal.SIGTERM)
        _, status, usage = os.wait4(process.pid, 0)
        self.running.discard(process.pid)
        process.returncode = os.waitstatus_to_exitcode(status)
        return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)

    def stop(self) -> None:
        """Ends the runs under way, and any that start later."""
        self.stopped = True
        for pid in list(self.running):
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGTERM)


def shorten(word: object) -> str:
    """Paths are relative where they can be, so that a reported command works in any checkout."""
    if not isinstance(word, Path):
        return str(word)
    relative = os.path.relpath(word)
    return relative if os.sep in relative else os.path.join(os.curdir, relative)


def experiment(name: str) -> list[object]:
    return ["-options_file", ROOT / "options" / f"{name}.opts"]


def square(cells: int) -> list[object]:
    return ["-da_grid_x", cells, "-da_grid_y", cells]


def parser_for(name: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "swmhd")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / name, help="the folder for the results")
    return parser


def start(arguments: argparse.Namespace) -> Study:
    arguments.out.mkdir(parents=True, exist_ok=True)
    return Study(arguments.program, arguments.out)


def cores() -> int:
    """Those that this process may use, which under a batch system are not all of the machine's."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(work: Callable[[Item], Answer], items: Iterable[Item], jobs: int | None = None) -> list[Answer]:
    with ThreadPoolExecutor(jobs or cores()) as pool:
        return list(pool.map(work, items))


def observed_order(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """From the first and the last of errors on grids or step counts of these sizes."""
    return float(np.log(errors[0] / errors[-1]) / np.log(sizes[-1] / sizes[0]))


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines: list[Sequence[object]] = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with open(path, "w", newline="", encoding="utf-8", errors="surrogateescape") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
