"""What the studies share: starting runs, and writing tables."""

from __future__ import annotations

import argparse
import csv
import json
import os
import shlex
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence, TypeVar

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
CONSERVED = ("h", "hv1", "hv2", "hB1", "hB2")

# Lets Open MPI run as root, and skips its search for a daemon and a network, which costs more than a small run.
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
    "OPENBLAS_NUM_THREADS": "1", **os.environ,
}

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class RunFailed(ValueError):
    pass


@dataclass
class Run:
    command: str  # without the option that made the summary
    summary: dict[str, Any]
    peak_bytes: int  # of the largest process


@dataclass
class Study:
    program: Path
    out: Path

    def run(self, *options: object, ranks: int = 1, program: Path | None = None) -> Run:
        launcher = [*shlex.split(os.environ.get("MPIEXEC", "mpiexec")), "-n", str(ranks)] if ranks > 1 else []
        words = [*launcher, shorten(program or self.program), *map(shorten, options)]
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as errors:
            summary = Path(folder, "summary.json")
            # Runs that start at the same moment would race to create one shared session folder.
            environment = {**ENVIRONMENT, "OMPI_MCA_orte_tmpdir_base": folder}
            process = subprocess.Popen([*words, "-swmhd_summary", str(summary)], env=environment,
                                       stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors)
            _, process.returncode, usage = os.wait4(process.pid, 0)
            if process.returncode:
                errors.seek(0)
                raise RunFailed(f"{shlex.join(words)}\n{errors.read().strip()}")
            return Run(shlex.join(words), json.loads(summary.read_text()), usage.ru_maxrss * 1024)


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


def in_parallel(work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, items))


def observed_order(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """From the first and the last of errors on grids or step counts of these sizes."""
    return float(np.log(errors[0] / errors[-1]) / np.log(sizes[-1] / sizes[0]))


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines: list[Sequence[object]] = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with open(path, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
