#!/usr/bin/env python3
"""Draws the output of swmhd: profiles of 1D states, maps of a 2D state, or the curves of a history."""

from __future__ import annotations

import argparse
import logging
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Sequence

SYSTEM_PYTHON = "/usr/bin/python3"

try:
    import h5py
    import matplotlib.pyplot as plt
    import numpy as np
    from matplotlib import animation
except ImportError as error:
    # The first python3 on the PATH often lacks the modules that the system's has.
    if __name__ == "__main__" and sys.executable != SYSTEM_PYTHON and os.path.exists(SYSTEM_PYTHON):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    sys.exit(f"{sys.argv[0]}: error: {error}; install numpy, matplotlib and h5py")

Array = Any
Figure = Any
Axes = Any

FIELDS = ("h", "v1", "v2", "B1", "B2")
LABELS = {"h": "$h$", "v1": "$v_1$", "v2": "$v_2$", "B1": "$B_1$", "B2": "$B_2$", "b": "$b$",
          "hv1": "$hv_1$", "hv2": "$hv_2$", "hB1": "$hB_1$", "hB2": "$hB_2$", "U": "$U$"}
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")

logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the dates inside matplotlib's own fonts
plt.switch_backend("Agg")
plt.rcParams.update({
    "axes.prop_cycle": plt.cycler(color=COLOURS), "font.size": 10, "font.family": "serif", "mathtext.fontset": "cm",
    "axes.labelsize": 11, "axes.titlesize": 11, "axes.formatter.limits": (-3, 4), "lines.linewidth": 1.3,
    "lines.markersize": 4, "legend.frameon": False, "figure.constrained_layout.use": True, "savefig.dpi": 150,
    "pdf.fonttype": 42,
})


@dataclass
class State:
    """One frame. Coordinates are listed x first; fields are indexed [y, x]."""

    centres: list[Array]
    edges: list[Array]
    fields: dict[str, Array]
    time: float | None = None


Curve = tuple[State, dict[str, Any]]  # a 1D state and the keywords for its line


def read_table(path: Path) -> dict[str, Array]:
    with open(path, encoding="utf-8-sig") as file:
        names = [name.strip() for name in file.readline().split(",")]
        if "h" not in names or not {"x", "time"} & set(names):
            raise ValueError(f"{path} is neither a state nor a history written by swmhd")
        rows = [line for line in file if line.strip()]
    if not rows:
        raise ValueError(f"{path} has no rows")
    values = np.loadtxt(rows, delimiter=",", ndmin=2)
    if values.shape[1] != len(names):
        raise ValueError(f"{path} has {values.shape[1]} columns under {len(names)} names")
    return dict(zip(names, values.T))


def edges_around(centres: Array) -> Array:
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    inner = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - inner[0]], inner, [2 * centres[-1] - inner[-1]]])


def state_from_table(table: dict[str, Array]) -> State:
    axes = [axis for axis in "xy" if axis in table]
    centres = [np.unique(table[axis]) for axis in axes]
    order = np.lexsort([table[axis] for axis in axes])
    shape = [len(points) for points in reversed(centres)]
    fields = {name: table[name][order].reshape(shape) for name in (*FIELDS, "b") if name in table}
    return State(centres, [edges_around(points) for points in centres], fields)


def is_series(path: Path) -> bool:
    return path.suffix.lower() == ".h5"


def count_frames(path: Path) -> int:
    if not is_series(path):
        return 1
    with h5py.File(path, "r") as file:
        if "time" not in file:
            raise ValueError(f"{path} was not written by swmhd: it has no /time")
        return len(file["time"])


def read_state(path: Path, frame: int = -1) -> State:
    count = count_frames(path)
    if not -count <= frame < count:
        raise ValueError(f"{path} has {count} frame(s), numbered from 0; there is no frame {frame}")
    if not is_series(path):
        return state_from_table(read_table(path))
    with h5py.File(path, "r") as file:
        axes = [axis for axis in "xy" if axis in file]
        fields = {name: file[name][frame] for name in FIELDS}
        if file["b"][...].any():
            fields["b"] = file["b"][...]
        return State([file[axis][...] for axis in axes], [file[axis + "_edges"][...] for axis in axes], fields,
                     float(file["time"][frame]))


def plain(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def panels(count: int, width: float = 3.4, height: float = 2.7, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """A grid of axes, row by row. Those beyond `count` are blank, and can hold a legend."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure, grid = plt.subplots(rows, columns, figsize=(width * columns, height * rows), squeeze=False)
    axes = list(grid.flat)
    for blank in axes[count:]:
        blank.axis("off")
    return figure, axes


def add_legend(axes: list[Axes], count: int) -> None:
    if len(axes) > count:
        axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="center")
    else:
        axes[0].legend()


def draw_profiles(curves: Sequence[Curve], names: Sequence[str] = FIELDS) -> Figure:
    figure, axes = panels(len(names))
    for name, panel in zip(names, axes):
        for state, style in curves:
            if name in state.fields:
                panel.plot(state.centres[0], state.fields[name], **style)
        panel.set(xlabel="$x$", ylabel=LABELS[name], xlim=curves[0][0].edges[0][[0, -1]])
    add_legend(axes, len(names))
    return figure


def draw_map(panel: Axes, state: State, values: Array, title: str, limits: Sequence[float] | None = None) -> None:
    """Values of both signs get a colour scale that is white at zero."""
    low, high = limits or (values.min(), values.max())
    signed = min(-low, high) > 0.1 * max(-low, high)
    if signed:
        low, high = -max(-low, high), max(-low, high)
    mesh = panel.pcolormesh(*state.edges, values, cmap="RdBu_r" if signed else "viridis", vmin=low, vmax=high,
                            rasterized=True)
    panel.set(xlabel="$x$", ylabel="$y$", title=title)
    panel.set_box_aspect(aspect_of(state))
    panel.locator_params(nbins=5)
    panel.figure.colorbar(mesh, cax=panel.inset_axes([1.03, 0, 0.05, 1]))


def aspect_of(state: State) -> float:
    return float(np.clip(np.ptp(state.edges[1]) / np.ptp(state.edges[0]), 0.25, 2))


def draw_maps(state: State, names: Sequence[str] = FIELDS, limits: dict[str, Any] | None = None) -> Figure:
    figure, axes = panels(len(names), 4.4, 1 + 2.4 * aspect_of(state))
    for name, panel in zip(names, axes):
        draw_map(panel, state, state.fields[name], LABELS[name], (limits or {}).get(name))
    return figure


def draw_history(table: dict[str, Array]) -> Figure:
    rates = [name for name in table if name.startswith("rate_") and (table[name].any() or name == "rate_total")]
    groups = [("change in mean entropy", ["U"], True), ("change in energy", ["kinetic", "magnetic", "potential"], True),
              ("change in mean", ["h", "hv1", "hv2", "hB1", "hB2"], True), ("energy budget, $dU/dt$", rates, False),
              ("smallest depth", ["min_h"], False), (r"largest $|\nabla\cdot(hB)|$", ["max_div_hB"], False)]
    figure, axes = panels(len(groups), 3.9, 3)
    for (title, names, relative), panel in zip(groups, axes):
        for name in names:
            panel.plot(table["time"], table[name] - relative * table[name][0], "k--" if name == "rate_total" else "-",
                       label=LABELS.get(name, name.replace("rate_", "")))
        panel.set(xlabel="$t$", title=title)
        if len(names) > 1:
            panel.legend(fontsize=8)
    return figure


def label_of(path: Path, state: State) -> str:
    return plain(path.name) + ("" if state.time is None else f", $t$ = {state.time:.6g}")


def names_in(state: State, wanted: Sequence[str] | None) -> Sequence[str]:
    for name in wanted or ():
        if name not in state.fields:
            raise ValueError(f"there is no field {name}; the file has {', '.join(state.fields)}")
    return wanted or list(state.fields)


def draw_states(paths: Sequence[Path], frame: int, wanted: Sequence[str] | None,
                limits: dict[str, Any] | None = None) -> Figure:
    states = [read_state(path, frame if is_series(path) else -1) for path in paths]
    names = names_in(states[0], wanted)
    if all(len(state.centres) == 1 for state in states):
        figure = draw_profiles([(state, {"label": label_of(path, state)}) for path, state in zip(paths, states)], names)
        for (low, high), panel in zip((limits or {}).values(), figure.axes):
            if high > low:
                panel.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
        return figure
    if len(states) > 1:
        raise ValueError("2D states are drawn one at a time, or with --animate")
    figure = draw_maps(states[0], names, limits)
    figure.suptitle(label_of(paths[0], states[0]))
    return figure


def animate(paths: Sequence[Path], wanted: Sequence[str] | None, output: Path, rate: float) -> None:
    """All frames of all the files, on scales that stay fixed."""
    frames = [(path, frame) for path in paths for frame in range(count_frames(path))]
    limits: dict[str, Any] = {}
    for path, frame in frames:
        state = read_state(path, frame)
        for name in names_in(state, wanted):
            low, high = limits.get(name, (np.inf, -np.inf))
            limits[name] = (min(low, state.fields[name].min()), max(high, state.fields[name].max()))

    if output.suffix.lower() not in (".gif", ".mp4") or not rate > 0:
        raise ValueError("an animation needs a name that ends in .gif or .mp4, and a positive --fps")
    kind = "pillow" if output.suffix.lower() == ".gif" else "ffmpeg"
    if not animation.writers.is_available(kind):
        raise ValueError(f"{output.suffix} needs {kind}, which is not installed; try a .gif")
    writer = animation.writers[kind](fps=rate)
    for number, (path, frame) in enumerate(frames):
        figure = draw_states([path], frame, wanted, limits)
        if number == 0:
            writer.setup(figure, str(output), dpi=80)
        writer.fig = figure
        writer.grab_frame()
        plt.close(figure)
    writer.finish()


def save(figure: Figure, stem: Path, suffixes: Sequence[str] = (".png",)) -> None:
    """Writes no date into the files, so that the same data give the same bytes."""
    for suffix in suffixes:
        figure.savefig(str(stem) + suffix, metadata={"CreationDate": None} if suffix == ".pdf" else None)
    plt.close(figure)


def draw(arguments: argparse.Namespace) -> None:
    paths, first = arguments.files, arguments.files[0]
    fields = arguments.fields and arguments.fields.split(",")
    output = arguments.output or first.with_suffix(".gif" if arguments.animate else ".png")
    with open(first, "rb") as file:
        is_history = file.read(5) == b"step,"
    if is_history and (len(paths) > 1 or arguments.animate):
        raise ValueError("a history is drawn alone, and cannot be animated")
    if arguments.frame != -1 and not any(map(is_series, paths)):
        raise ValueError("--frame is for .h5 files; a .csv file has one frame")
    if arguments.animate:
        animate(paths, fields, output, arguments.fps)
    else:
        figure = draw_history(read_table(first)) if is_history else draw_states(paths, arguments.frame, fields)
        output = output if output.suffix else output.with_suffix(".png")
        save(figure, output.with_suffix(""), [output.suffix])
    print(f"Wrote {output}")


def guarded(action: Callable[[], None]) -> None:
    """Turns a bad file or a failed run into one sentence."""
    try:
        action()
    except (OSError, ValueError, KeyError) as problem:
        sys.exit(f"{Path(sys.argv[0]).name}: error: {problem}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help=".csv or .h5; several 1D states share the axes")
    parser.add_argument("-o", "--output", type=Path, help="the picture: .png, .pdf or .svg; .gif or .mp4 if animated "
                        "(default: beside the first file)")
    parser.add_argument("--fields", help="which to draw, such as h,v1 (default: all)")
    parser.add_argument("--frame", type=int, default=-1, help="of an .h5 file, from 0 (default: the last)")
    parser.add_argument("--animate", action="store_true", help="all frames of an .h5 file, or numbered .csv files")
    parser.add_argument("--fps", type=float, default=10, help="frames a second (default: 10)")
    draw(parser.parse_args())


if __name__ == "__main__":
    guarded(main)
