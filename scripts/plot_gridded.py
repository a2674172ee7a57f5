"""Finds the axes and the frames of a state in a dataset, by its dimensions and not by their order."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from plot_dataset import Dataset, Variable
from plot_state import Array, State, edges_around, meanings, primitive, put_on_sphere

# What marks an axis: the name of its dimension, or its coordinate's axis, standard_name or units.
MARKS = {"x": {"x", "lon", "longitude", "degrees_east", "degree_east", "projection_x_coordinate"},
         "y": {"y", "lat", "latitude", "degrees_north", "degree_north", "projection_y_coordinate"},
         "time": {"time", "t"}}


def find(dataset: Dataset, name: str) -> Variable | None:
    """A variable in any letter case."""
    alike = (variable for other, variable in dataset.variables.items() if other.lower() == name.lower())
    return dataset.variables.get(name) or next(alike, None)


def depth_of(dataset: Dataset) -> Variable:
    depth = find(dataset, "h")
    if not depth:
        raise ValueError(f"it has no variable h, only {', '.join(dataset.variables) or 'attributes'}")
    return depth


def axis_of(dataset: Dataset, dimension: str) -> str | None:
    coordinate, marks = find(dataset, dimension), [dimension.lower()]
    if coordinate:
        marks = [coordinate.text("axis"), *marks, coordinate.text("standard_name"), coordinate.text("units")]
        marks += ["time"] * (" since " in coordinate.text("units"))
    return next((axis for mark in marks for axis in MARKS if mark in MARKS[axis]), None)


def axes_of(dataset: Dataset, variable: Variable) -> dict[str, str]:
    """The dimension for each of the variable's axes. Any other must have one entry."""
    axes: dict[str, str] = {}
    for dimension, length in zip(variable.dimensions, variable.data.shape):
        axis = axis_of(dataset, dimension)
        if axis in axes:
            raise ValueError(f"the dimensions {axes[axis]} and {dimension} of {variable.name} both stand for {axis}")
        if axis:
            axes[axis] = dimension
        elif length != 1:
            raise ValueError(f"{variable.name} has a dimension, {dimension}, that is none of x, y, lon, lat and time")
    return axes


def count_frames(dataset: Dataset) -> int:
    """A run that was killed within a frame has written its fields, but not yet its time."""
    depth = depth_of(dataset)
    dimension = axes_of(dataset, depth).get("time")
    if not dimension:
        return 1
    time = find(dataset, dimension)
    count = int(depth.data.shape[depth.dimensions.index(dimension)])
    return min(count, int(time.data.size)) if time else count


def in_degrees(coordinate: Variable) -> bool:
    units = coordinate.text("units")
    return units.startswith("degree") or (coordinate.name.lower().startswith(("lon", "lat")) and "rad" not in units)


def read_axis(dataset: Dataset, axis: str, coordinate: Variable) -> tuple[Array, Array, Array]:
    """The ascending centres, their edges, and the order that sorts the file's cells so."""
    unit = np.pi / 180 if in_degrees(coordinate) else 1
    points = coordinate.read() * unit
    if points.ndim != 1 or not len(points) or not np.isfinite(points).all() or len(np.unique(points)) < len(points):
        raise ValueError(f"the coordinate {coordinate.name} is not a list of distinct numbers")
    order = np.argsort(points)
    centres = points[order]
    for name in (coordinate.text("bounds"), f"{coordinate.name}_edges", f"{axis}_edges"):
        if variable := find(dataset, name):
            edges = np.sort(variable.read(), axis=None) * unit
            if variable.data.ndim == 2:
                edges = np.append(edges[::2], edges[-1:])
            if len(edges) == len(centres) + 1 and (edges[:-1] <= centres).all() and (centres <= edges[1:]).all():
                return centres, edges, order
    return centres, edges_around(centres), order


def read_field(dataset: Dataset, variable: Variable, grid: dict[str, str], frame: int, shape: list[int]) -> Array:
    """One frame, indexed [y, x] in the file's order of cells. It is constant along an axis that it lacks."""
    axes = axes_of(dataset, variable)
    for axis, dimension in axes.items():
        if grid.get(axis) != dimension:
            raise ValueError(f"{variable.name} has the dimension {dimension}, which h has not")
    kept = [axes[axis] for axis in "yx" if axis in axes]
    values = variable.read(tuple(slice(None) if dimension in kept else frame if dimension == axes.get("time") else 0
                                 for dimension in variable.dimensions))
    if [dimension for dimension in variable.dimensions if dimension in kept] != kept:
        values = values.T
    expected = tuple(length for axis, length in zip("xy", shape) if axis in axes)[::-1]
    if values.shape != expected:
        raise ValueError(f"{variable.name} has the shape {values.shape}, but its coordinates make it {expected}")
    return np.broadcast_to(values[:, None] if "y" in axes and "x" not in axes else values, shape[::-1])


def at_frame(variable: Variable | None, frame: int) -> float | None:
    if not variable or variable.data.ndim > 1:
        return None
    value = float(variable.read(frame if variable.data.ndim else Ellipsis))
    return value if np.isfinite(value) else None


def options_of(dataset: Dataset) -> dict[str, Any]:
    """Other programs may use the attribute for something else."""
    try:
        options = json.loads(str(dataset.attributes.get("options")))
    except ValueError:
        return {}
    return options if isinstance(options, dict) else {}


def read_state(dataset: Dataset, frame: int) -> State:
    grid = axes_of(dataset, depth_of(dataset))
    coordinates = {}
    for axis in "xy" if "y" in grid else "x":
        coordinate = find(dataset, grid.get(axis, ""))
        if not coordinate:
            raise ValueError(f"h has no coordinate variable for {axis}")
        coordinates[axis] = coordinate
    centres, edges, orders = zip(*(read_axis(dataset, *item) for item in coordinates.items()))

    fields = {}
    for meaning, name in meanings(dataset.variables, "y" in grid).items():
        values = read_field(dataset, dataset.variables[name], grid, frame, [len(points) for points in centres])
        for cell in np.argwhere(~np.isfinite(values))[:1]:
            place = ", ".join(f"{along.name} = {along.read()[k]:g}"
                              for along, k in zip(coordinates.values(), cell[::-1]))
            raise ValueError(f"{name} is missing or not finite at {place}, in frame {frame}")
        if meaning != "b" or values.any():
            fields[meaning] = values[np.ix_(*orders[::-1])]

    time, growth, frequency = (at_frame(find(dataset, name), frame)
                               for name in (grid.get("time", "time"), "growth_rate", "frequency"))
    state = State(list(centres), list(edges), primitive(fields), time, options=options_of(dataset),
                  eigenvalue=None if growth is None or frequency is None else complex(growth, frequency))
    if str(dataset.attributes.get("geometry")) == "sphere" or any(map(in_degrees, coordinates.values())):
        put_on_sphere(state, float(dataset.attributes.get("radius", 1)))
    return state
