"""Reads any file of states, which is known by its content and not by its name."""

from __future__ import annotations

from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

import plot_gridded
from plot_dataset import is_dataset, open_dataset
from plot_state import Array, State
from plot_table import read_columns, state_from_table


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before a complaint. The libraries raise errors of many kinds for a damaged file."""
    try:
        yield
    except OSError as problem:
        raise OSError(f"cannot read {path}: {problem.strerror or problem}") from problem
    except (ValueError, RuntimeError, IndexError, KeyError, TypeError, AttributeError, OverflowError) as problem:
        raise ValueError(f"{path}: {problem}") from problem


def is_series(path: Path) -> bool:
    with naming(path):
        return is_dataset(Path(path))


def read_table(path: Path) -> dict[str, Array]:
    """The columns of a state or a history, by the names that the solver writes."""
    with naming(path):
        return read_columns(Path(path))


def count_frames(path: Path) -> int:
    if not is_series(path):
        return 1
    with naming(path), open_dataset(Path(path)) as dataset:
        return plot_gridded.count_frames(dataset)


def read_state(path: Path, frame: int = -1) -> State:
    count = count_frames(path)
    if not -count <= frame < count:
        raise ValueError(f"{path} has {count} frame(s), numbered from 0; there is no frame {frame}")
    if not is_series(path):
        with naming(path):
            return state_from_table(read_columns(Path(path)))
    with naming(path), open_dataset(Path(path)) as dataset:
        plot_gridded.warn_of_unknown(dataset, path)
        return plot_gridded.read_state(dataset, frame % count)


def read_frames(path: Path) -> Iterator[State]:
    if not is_series(path):
        yield read_state(path)
        return
    with naming(path), open_dataset(Path(path)) as dataset:
        count = plot_gridded.count_frames(dataset)
        if not count:
            raise ValueError("it has no frames")
        plot_gridded.warn_of_unknown(dataset, path)
        yield from (plot_gridded.read_state(dataset, frame) for frame in range(count))
