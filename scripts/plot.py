#!/usr/bin/env python3
"""Draws the files of swmhd: profiles of 1D states, maps of a 2D state, spectra, means, or the curves of a history."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, Sequence

from command import SYSTEM_PYTHON, Parser, guarded, lacking, warn

try:
    import h5py
    import matplotlib.pyplot as plt
    import numpy as np
    from matplotlib import animation
except ImportError as error:
    lacking(error)

from plot_curves import Curve, draw_history, draw_means, draw_profiles, draw_spectra
from plot_derived import energy_spectra, field_of
from plot_files import check_safe_to_open, count_frames, is_series, naming, read_frames, read_state, read_table
from plot_maps import Look, draw_arrows, draw_field_lines, draw_map, draw_maps, top_speed
from plot_projections import Flat, Globe, aspect_of
from plot_state import DERIVED, FIELDS, Array, State, edges_around, put_on_sphere
from plot_style import COLOURS, LABELS, Axes, Figure, add_legend, panels, plain, save
from plot_table import state_from_table

# What `import plot` offers to the studies and to users' scripts.
__all__ = [
    "Array", "Axes", "COLOURS", "Curve", "DERIVED", "FIELDS", "Figure", "Flat", "Globe", "LABELS", "Look",
    "SYSTEM_PYTHON", "State", "add_legend", "animate", "animation", "aspect_of", "count_frames", "draw", "draw_arrows",
    "draw_field_lines", "draw_history", "draw_map", "draw_maps", "draw_means", "draw_profiles", "draw_spectra",
    "draw_states", "edges_around", "energy_spectra", "field_of", "guarded", "h5py", "is_series", "label_of", "main",
    "names_in", "np", "panels", "plain", "plt", "read_frames", "read_state", "read_table", "save", "state_from_table",
]

Frame = tuple[Path, State]
RATES = ("coriolis", "beta", "rotation")


def label_of(path: Path, state: State) -> str:
    if state.eigenvalue is not None:
        noise = 1e-9 * abs(state.eigenvalue)
        real, imaginary = (part if abs(part) > noise else 0 for part in (state.eigenvalue.real, state.eigenvalue.imag))
        return rf"{plain(path.name)}, $\lambda$ = {real:.5g} {'−' if imaginary < 0 else '+'} {abs(imaginary):.5g}$\,i$"
    clock = "mode" if state.options.get("-swmhd_task") == "spectrum" else "$t$ ="
    return plain(path.name) + ("" if state.time is None else f", {clock} {state.time:.6g}")


def names_in(state: State, wanted: Sequence[str] | None) -> Sequence[str]:
    for name in wanted or ():
        field_of(state, name)  # it refuses what cannot be had
    return wanted or list(state.fields)


def names_to_draw(states: Iterable[State], wanted: Sequence[str] | None) -> list[str]:
    """Those that are wanted, or else those that are not zero throughout."""
    if wanted and list(wanted) != ["all"]:
        return list(names_in(next(iter(states)), wanted))
    present = {name for state in states for name, values in state.fields.items() if wanted or values.any()}
    return [name for name in (*FIELDS, "b", *DERIVED) if name in present] or ["h"]


def curves_of(frames: Sequence[Frame]) -> list[Curve]:
    return [(state, {"label": label_of(path, state)}) for path, state in frames]


def draw_frames(frames: Sequence[Frame], wanted: Sequence[str] | None, limits: dict[str, Any] | None = None,
                look: Look = Look()) -> Figure:
    states = [state for _, state in frames]
    names = names_to_draw(states, wanted)
    if all(len(state.centres) == 1 for state in states):
        if look != Look():
            raise ValueError("field lines, arrows and globes need a 2D state")
        figure = draw_profiles(curves_of(frames), names)
        for (low, high), panel in zip((limits or {}).values(), figure.axes):
            if high > low:
                panel.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
        return figure
    if len(states) > 1:
        raise ValueError("2D states are drawn one at a time, or with --animate")
    figure = draw_maps(states[0], names, limits, look)
    figure.suptitle(label_of(*frames[0]))
    return figure


def one_frame_each(paths: Sequence[Path], frame: int) -> Iterator[Frame]:
    return ((path, read_state(path, frame if is_series(path) else -1)) for path in paths)


def every_frame(paths: Sequence[Path]) -> Iterator[Frame]:
    return ((path, state) for path in paths for state in read_frames(path))


def draw_states(paths: Sequence[Path], frame: int, wanted: Sequence[str] | None,
                limits: dict[str, Any] | None = None) -> Figure:
    return draw_frames(list(one_frame_each(paths, frame)), wanted, limits)


def animate(paths: Sequence[Path], wanted: Sequence[str] | None, output: Path, rate: float, look: Look = Look(),
            read: Callable[[Sequence[Path]], Iterator[Frame]] = every_frame) -> None:
    """All frames of all the files, on scales that stay fixed. Only one frame is in memory at a time."""
    if output.suffix.lower() not in (".gif", ".mp4") or not rate > 0:
        raise ValueError("an animation needs a name that ends in .gif or .mp4, and a positive --fps")
    kind = "pillow" if output.suffix.lower() == ".gif" else "ffmpeg"
    if not animation.writers.is_available(kind):
        raise ValueError(f"{output.suffix} needs {kind}, which is not installed; try a .gif")

    names = names_to_draw((state for _, state in read(paths)), wanted)
    limits = {name: (np.inf, -np.inf) for name in names}
    for _, state in read(paths):
        for name, (low, high) in limits.items():
            values = field_of(state, name)
            limits[name] = (min(low, values.min()), max(high, values.max()))
        if look.arrows:
            look = replace(look, top_speed=max(look.top_speed or 0, top_speed(state)))

    writer = animation.writers[kind](fps=rate)
    for number, frame in enumerate(read(paths)):
        figure = draw_frames([frame], names, limits, look)
        if number == 0:
            writer.setup(figure, str(output), dpi=80)
        writer.fig = figure
        writer.grab_frame()
        plt.close(figure)
    writer.finish()


def completed(frames: Iterable[Frame], arguments: argparse.Namespace) -> Iterator[Frame]:
    """Adds what the command says and a file may not."""
    for path, state in frames:
        if arguments.sphere or arguments.radius is not None:
            with naming(path):
                put_on_sphere(state, (state.radius or 1) if arguments.radius is None else arguments.radius)
        state.options.update({f"-swmhd_{name}": getattr(arguments, name) for name in RATES
                              if getattr(arguments, name) is not None})
        yield path, state


def look_of(arguments: argparse.Namespace) -> Look:
    viewpoint = {name: getattr(arguments, name) for name in ("latitude", "longitude")
                 if getattr(arguments, name) is not None}
    if not (abs(viewpoint.get("latitude", 0)) <= 90 and np.isfinite(viewpoint.get("longitude", 0))):
        raise ValueError("--latitude and --longitude are in degrees, the first from -90 to 90")
    look = Look(lines=arguments.lines, arrows=arguments.arrows)
    return replace(look, projection=Globe(**viewpoint)) if arguments.globe or viewpoint else look


def check(arguments: argparse.Namespace, look: Look) -> None:
    """An option that would have no effect is refused."""
    if arguments.kind and look != Look():
        raise ValueError("field lines, arrows and globes are for maps, not for spectra or means")
    if arguments.fields and arguments.kind in ("spectra", "zonal_spectra"):
        raise ValueError("--fields does not apply to spectra, which are of the kinetic and the magnetic energy")
    if arguments.frame != -1 and not any(map(is_series, arguments.files)):
        raise ValueError("--frame is for .nc and .h5 files; a .csv file has one frame")


def picture(arguments: argparse.Namespace, wanted: Sequence[str] | None, look: Look) -> Figure:
    paths, first = arguments.files, arguments.files[0]
    if arguments.kind == "mean":
        def states() -> Iterator[State]:
            frames = every_frame(paths) if arguments.frame == -1 else one_frame_each(paths, arguments.frame)
            return (state for _, state in completed(frames, arguments))

        figure = draw_means(states(), names_to_draw(states(), wanted))
        figure.suptitle(plain(first.name))
        return figure

    frames: Iterable[Frame] = one_frame_each(paths, arguments.frame)
    if len(paths) == 1 and not is_series(first):
        table = read_table(first)
        if "x" not in table and not arguments.kind and look == Look():
            if wanted:
                warn("--fields has no effect on a history")
            return draw_history(table)
        with naming(first):
            frames = [(first, state_from_table(table))]
    frames = list(completed(frames, arguments))
    if arguments.kind:
        return draw_spectra(curves_of(frames), arguments.kind == "zonal_spectra")
    return draw_frames(frames, wanted, look=look)


def draw(arguments: argparse.Namespace) -> None:
    arguments = make_parser().parse_args(["--", *map(str, arguments.files)], arguments)  # fills in the defaults
    first, look = arguments.files[0], look_of(arguments)
    check(arguments, look)
    for path in arguments.files:
        check_safe_to_open(path)
    wanted = arguments.fields and list(dict.fromkeys(name.strip() for name in arguments.fields.split(",")))
    stem = first.stem + (f"_{arguments.kind}" if arguments.kind else "")
    output = arguments.output or first.parent / (stem + (".gif" if arguments.animate else ".png"))
    output = output if output.suffix else output.with_suffix(".png")
    if output.exists() and any(path.exists() and output.samefile(path) for path in arguments.files):
        raise ValueError(f"the picture would replace {output}, which it is drawn from; name another with -o")
    if arguments.animate:
        animate(arguments.files, wanted, output, arguments.fps, look,
                lambda paths: completed(every_frame(paths), arguments))
    else:
        save(picture(arguments, wanted, look), output.with_suffix(""), [output.suffix])
    print(f"Wrote {output}")


def make_parser() -> argparse.ArgumentParser:
    parser = Parser(__doc__)
    parser.add_argument("files", nargs="+", type=Path,
                        help="NetCDF, HDF5 or tables; several 1D states, or spectra, share the axes")
    parser.add_argument("-o", "--output", type=Path, help="the picture: .png, .pdf or .svg; .gif or .mp4 if animated "
                        "(default: beside the first file)")
    parser.add_argument("--fields", help=f"which to draw, such as h,v1, or all; also {', '.join(DERIVED)} "
                        "(default: those in the file that are not zero)")
    parser.add_argument("--frame", type=int, default=-1, help="of an .nc or .h5 file, from 0 (default: the last)")
    parser.add_argument("--fps", type=float, default=10, help="frames a second of an animation (default: 10)")

    kinds = parser.add_argument_group("other pictures").add_mutually_exclusive_group()
    kinds.add_argument("--animate", action="store_true", help="all frames of all the files")
    for kind, text in (("spectra", "kinetic and magnetic energy against wavenumber"),
                       ("zonal_spectra", "the same along x alone, for a channel"),
                       ("mean", "the mean along x, against y and time")):
        kinds.add_argument("--" + kind.replace("_", "-"), action="store_const", dest="kind", const=kind, help=text)

    maps = parser.add_argument_group("maps")
    maps.add_argument("--lines", action="store_true", help="add magnetic field lines")
    maps.add_argument("--arrows", action="store_true", help="add arrows for the velocity")
    maps.add_argument("--globe", action="store_true", help="draw a sphere as a globe")
    maps.add_argument("--latitude", type=float, help="in degrees, from which the globe is seen (default: 45)")
    maps.add_argument("--longitude", type=float, help="likewise (default: 0)")

    facts = parser.add_argument_group("what a file may not say")
    facts.add_argument("--sphere", action="store_true", help="x and y are longitude and latitude, in radians")
    facts.add_argument("--radius", type=float, help="of that sphere (default: the file's, or 1)")
    for name in RATES:
        facts.add_argument(f"--{name}", type=float, help=f"the run's -swmhd_{name}, for potential_vorticity")
    return parser


def main() -> None:
    draw(make_parser().parse_args())


if __name__ == "__main__":
    guarded(main)
