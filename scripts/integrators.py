"""Compares time integrators: order, error against cost, entropy drift, and stability.

    make integrators ARGS='--method "lsrk: -ts_type lsrk" --method "RK4: -ts_type rk -ts_rk_type 4"'
    make integrators ARGS='--problem "-swmhd_problem alfven -swmhd_flux ec"'
"""

from __future__ import annotations

import argparse
import itertools
import math
import shlex
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import plot
import study
from study import Study

# Tight enough that the error is the integrator's, not its solvers'.
TIGHT = "-snes_rtol 1e-12 -snes_stol 1e-13 -pc_type lu"
METHODS = [
    "lsrk (4): -ts_type lsrk",
    "Euler (1): -ts_type euler",
    "RK3 (3): -ts_type rk -ts_rk_type 3",
    "RK4 (4): -ts_type rk -ts_rk_type 4",
    "Dormand-Prince (5): -ts_type rk -ts_rk_type 5dp",
    "SSP 10-stage (4): -ts_type ssp -ts_ssp_type rk104",
    f"backward Euler (1): -ts_type beuler {TIGHT}",
    f"Crank-Nicolson (2): -ts_type cn {TIGHT}",
    f"implicit midpoint (2): -ts_type theta {TIGHT}",
    f"BDF2 (2): -ts_type bdf {TIGHT}",
    f"ESDIRK (4): -ts_type arkimex -ts_arkimex_type 4 {TIGHT}",
    "Rosenbrock-W (3): -ts_type rosw -pc_type lu",
]
PROBLEM = "-swmhd_problem manufactured -swmhd_flux ec -da_grid_x 40 -ts_max_time 0.2"
ENTROPY_PROBLEM = "-swmhd_problem riemann -swmhd_flux ec -swmhd_bc_x periodic"
SPECTRUM_PROBLEM = ("-swmhd_initial_v1 0.3 -swmhd_initial_v2 0.1 -swmhd_initial_b1 0.5 -swmhd_initial_b2 0.2 "
                    "-da_grid_x 64")
REFERENCE = "-ts_type rk -ts_rk_type 8vr"
HALVINGS = 6
NOISE = 1e-12  # errors below this, relative to the solution, are round-off
ORDER_TOLERANCE = 0.2
CFL_NUMBERS = (1, 0.5, 0.25, 0.125, 0.0625)
FLUXES = ("ec", "es1")
FORMATS = (".pdf", ".png")


@dataclass
class Method:
    name: str
    design_order: int | None
    options: list[str]
    style: dict[str, Any]
    accuracy: list[dict[str, float]] = field(default_factory=list)
    order: float = math.nan
    drift: dict[bool, dict[float, float]] = field(default_factory=dict)  # relaxed → CFL → change in entropy
    spectra: dict[str, dict[str, Any]] = field(default_factory=dict)  # flux → summary


def parse_method(text: str, number: int) -> Method:
    """"NAME (ORDER): OPTIONS", where the name and the order may be left out."""
    name, options = (text, text) if text.lstrip().startswith("-") else text.partition(":")[::2]
    if not options.strip():
        raise ValueError(f"the method '{text}' has no options; write it as 'NAME: -ts_type ...'")
    name = name.strip()
    bare, _, order = name.rstrip(")").rpartition(" (")
    style = {"color": plot.COLOURS[number % 6], "marker": "osD^v<"[number % 6],
             "linestyle": ("-", "--", ":")[number // 6 % 3]}
    has_order = order.isdigit() and bare != ""
    return Method(bare if has_order else name, int(order) if has_order else None, shlex.split(options),
                  {**style, "label": plot.plain(bare if has_order else name)})


def solve(lab: Study, *options: object) -> tuple[dict[str, Any], Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "state.csv")
        summary = lab.run(*options, "-swmhd_output", path).summary
        state = plot.read_state(path)
    return summary, np.array([state.fields[name] for name in plot.FIELDS])


def measure_accuracy(lab: Study, methods: list[Method], problem: list[str]) -> None:
    """The runs are made one at a time, because they are timed."""
    pilot = lab.run(*problem, "-swmhd_cfl", 1).summary
    counts = [pilot["steps"] * 2 ** k for k in range(HALVINGS + 1)]
    _, reference = solve(lab, *problem, *REFERENCE.split(), "-ts_dt", pilot["time"] / counts[-2])
    for method in methods:
        failure = None
        for count in counts:
            try:
                summary, state = solve(lab, *problem, *method.options, "-ts_dt", pilot["time"] / count)
            except study.RunFailed as error:  # a long step may well be unstable
                failure = error
                continue
            method.accuracy.append({"dt": pilot["time"] / count, "error": np.sqrt(np.mean((state - reference) ** 2)),
                                    "rhs_evaluations": summary["rhs_evaluations"], "seconds": summary["solve_seconds"]})
        if failure and not method.accuracy:
            raise failure
        clean = [run for run in method.accuracy if run["error"] > NOISE * np.abs(reference).max()][-2:]
        if len(clean) == 2:
            method.order = study.observed_order([1 / run["dt"] for run in clean], [run["error"] for run in clean])


def measure_drift(lab: Study, methods: list[Method], problem: list[str]) -> None:
    def measure(case: tuple[Method, bool, float]) -> None:
        method, relaxed, cfl = case
        try:
            run = lab.run(*problem, *method.options, "-swmhd_cfl", cfl, "-swmhd_relax", relaxed)
        except study.RunFailed:  # unstable at this step, or not a method that can be relaxed
            return
        method.drift.setdefault(relaxed, {})[cfl] = run.summary["change"]["U"]

    lab.run(*problem, "-ts_max_steps", 0)  # a mistake in the problem must not pass for instability
    study.in_parallel(measure, itertools.product(methods, (False, True), CFL_NUMBERS))


def measure_stability(lab: Study, methods: list[Method], problem: list[str]) -> None:
    def measure(case: tuple[Method, str]) -> None:
        method, flux = case
        run = lab.run(*problem, *method.options, "-swmhd_task", "spectrum", "-swmhd_flux", flux)
        method.spectra[flux] = run.summary

    study.in_parallel(measure, itertools.product(methods, FLUXES))


def finish(figure: plot.Figure, axes: list[plot.Axes], stem: Path) -> None:
    for panel in axes:
        panel.grid(color="0.9")
    axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="center left", bbox_to_anchor=(1.02, 0.5), handlelength=3)
    plot.save(figure, stem, FORMATS)


def draw_accuracy(lab: Study, methods: list[Method]) -> None:
    figure, axes = plot.panels(3, 4.4, 4.2)
    costs = {"dt": r"$\Delta t$", "rhs_evaluations": "right-hand sides", "seconds": "seconds"}
    for panel, (key, label) in zip(axes, costs.items()):
        for method in methods:
            panel.loglog([run[key] for run in method.accuracy], [run["error"] for run in method.accuracy],
                         **method.style)
        panel.set_xlabel(label)
    axes[0].set_ylabel("root mean square error in time")
    finish(figure, axes, lab.out / "accuracy")


def draw_drift(lab: Study, methods: list[Method]) -> None:
    figure, axes = plot.panels(2, 5, 4)
    axes[1].sharey(axes[0])
    for panel, relaxed in zip(axes, (False, True)):
        for method in methods:
            points = sorted(method.drift.get(relaxed, {}).items())
            panel.loglog([cfl for cfl, _ in points], [max(abs(change), 1e-17) for _, change in points], **method.style)
        panel.set(xlabel="CFL number", title="with relaxation" if relaxed else "without relaxation")
        panel.set_xticks(CFL_NUMBERS, [f"{cfl:g}" for cfl in CFL_NUMBERS])
        panel.set_xticks([], minor=True)
    axes[0].set_ylabel(r"$|\Delta U|$ (zero is drawn at $10^{-17}$)")
    finish(figure, axes, lab.out / "entropy")


def draw_stability(lab: Study, methods: list[Method]) -> None:
    explicit = [method for method in methods if "stability_polynomial" in method.spectra["ec"]]
    if not explicit:
        return
    figure, axes = plot.panels(len(explicit), 3.5, 3.9)
    for method, panel in zip(explicit, axes):
        polynomial = method.spectra["ec"]["stability_polynomial"]
        reach = np.linspace(-2, 2, 601) * len(polynomial)
        z = reach[None, :] + 1j * reach[:, None]
        size = np.abs(np.polynomial.polynomial.polyval(z, polynomial))
        panel.contourf(reach, reach, size, [0, 1], colors=["0.9"])
        panel.contour(reach, reach, size, [1], colors="k", linewidths=0.7)
        for flux in FLUXES:
            summary = method.spectra[flux]
            cfl = summary["max_stable_cfl"] or 1
            points = np.array(summary["eigenvalues"]) * summary["dt_at_cfl_1"] * cfl
            panel.plot(*points.T, ".", markersize=2.5, label=f"{flux.upper()} at CFL {cfl:.3g}")
        inside = z[(size <= 1) & (z.real <= 0)]
        half = 1.2 * max(-inside.real.min() / 2 + 0.3, inside.imag.max())
        middle = inside.real.min() / 2
        panel.set(xlim=(middle - half, middle + half), ylim=(-half, half), aspect="equal", title=method.style["label"],
                  xlabel=r"Re $\lambda\Delta t$", ylabel=r"Im $\lambda\Delta t$")
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncol=2, fontsize=8, markerscale=3,
                     columnspacing=0.5, handletextpad=0)
    plot.save(figure, lab.out / "stability", FORMATS)


def cost_of(method: Method, error: float, key: str) -> float | None:
    """By interpolation, or the cheapest run's if that is already accurate enough."""
    if method.accuracy[0]["error"] <= error:
        return method.accuracy[0][key]
    for coarse, fine in zip(method.accuracy, method.accuracy[1:]):
        if fine["error"] <= error < coarse["error"]:
            share = math.log(coarse["error"] / error) / math.log(coarse["error"] / fine["error"])
            return coarse[key] ** (1 - share) * fine[key] ** share
    return None


def write_tables(lab: Study, methods: list[Method]) -> str:
    def text(value: float | None, form: str) -> str:
        return "-" if value is None or math.isnan(value) else format(value, form)

    header = ["method", "design order", "observed order", "right-hand sides for 1e-6", "entropy change at CFL 0.5",
              "with relaxation", *(f"largest CFL, {flux.upper()}" for flux in FLUXES)]
    rows = [[m.name, text(m.design_order, "d"), text(m.order, ".2f"), text(cost_of(m, 1e-6, "rhs_evaluations"), ".0f"),
             *(text(m.drift.get(relaxed, {}).get(0.5), ".1e") for relaxed in (False, True)),
             *(text(m.spectra[flux]["max_stable_cfl"], ".3g") for flux in FLUXES)] for m in methods]
    study.write_csv(lab.out / "table.csv", header, rows)
    study.write_csv(lab.out / "accuracy.csv", ["method", *methods[0].accuracy[0]],
                    [[m.name, *run.values()] for m in methods for run in m.accuracy])
    study.write_csv(lab.out / "entropy.csv", ["method", "relaxed", "cfl", "change"],
                    [[m.name, relaxed, *point] for m in methods for relaxed in sorted(m.drift)
                     for point in sorted(m.drift[relaxed].items())])
    (lab.out / "table.md").write_text(study.markdown(header, rows))
    return study.markdown(header, rows)


def parse_arguments() -> argparse.Namespace:
    parser = study.parser_for("integrators", __doc__)
    parser.add_argument("--method", action="append", default=[], help="'NAME (ORDER): OPTIONS'; may be repeated")
    parser.add_argument("--methods", type=Path, help="a file with one such method on each line")
    parser.add_argument("--problem", default=PROBLEM, help="options of the problem for order and cost")
    parser.add_argument("--entropy-problem", default=ENTROPY_PROBLEM, help="options of the problem for entropy drift")
    parser.add_argument("--spectrum-problem", default=SPECTRUM_PROBLEM, help="options of the state for stability")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    lab = study.start(arguments)
    lines = arguments.methods.read_text(encoding="utf-8-sig").splitlines() if arguments.methods else []
    chosen = arguments.method + [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    methods = [parse_method(text, number) for number, text in enumerate(chosen or METHODS)]
    measure_accuracy(lab, methods, shlex.split(arguments.problem))
    measure_drift(lab, methods, shlex.split(arguments.entropy_problem))
    measure_stability(lab, methods, shlex.split(arguments.spectrum_problem))
    for draw in (draw_accuracy, draw_drift, draw_stability):
        draw(lab, methods)
    print(write_tables(lab, methods) + f"\nThe figures and tables are in {lab.out}")

    # Another problem may be too rough to show the design order, which is a finding and not a failure.
    off = [m.name for m in methods if m.design_order and not abs(m.order - m.design_order) <= ORDER_TOLERANCE]
    if off and not chosen and arguments.problem == PROBLEM:
        raise ValueError(f"not within {ORDER_TOLERANCE} of the design order: {', '.join(off)}")


if __name__ == "__main__":
    plot.guarded(main)
