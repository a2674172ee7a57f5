"""Measures speed and memory for 2D ES1, as ratios to baselines from the same run.

A cell-stage is one cell through one right-hand side and its Runge-Kutta update. The cases are run in turn, round after
round, so that a slow spell of the machine meets all of them.
"""

from __future__ import annotations

import platform
import re
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

import plot
import study
from study import Study

TARGET_ERROR = 1e-4

# The weak-scaling model's network. These are assumptions, not measurements.
LATENCY, BANDWIDTH, NEIGHBOURS, STAGES = 2e-6, 1e9, 8, 5


@dataclass
class Ratio:
    claim: str
    numerator: str
    denominator: str
    least: float = 0
    most: float = np.inf


RATIOS = [
    Ratio("200², speed-up over the unvectorised build", "200², unvectorised", "200²", least=3.5),
    Ratio("1000², a stage in VecWAXPY calls", "1000²", "VecWAXPY, 1000²", most=10),
    Ratio("2000², a stage in VecWAXPY calls", "2000²", "VecWAXPY, 2000²", most=5.5),
    Ratio("200², order 2 over order 1", "200², order 2", "200²", most=3),
    Ratio("200², order 5 over order 1", "200², order 5", "200²", most=10),
    Ratio("1000², the same tableau under TSRK over lsrk", "1000², TSRK", "1000²", least=2),
    Ratio("400², throughput of two ranks over two separate runs", "400², two separate runs", "400², two ranks",
          least=0.85),
    Ratio("cost at 4500² over cost at 1500²", "4500²", "1500²", least=0.75, most=1.25),
]


def case(cells: int, steps: int) -> list[object]:
    return ["-swmhd_problem", "orszag_tang", *study.square(cells), "-ts_max_steps", steps]


def stage_time(bench: Study, cells: int, steps: int, *options: object, ranks: int = 1,
               program: Path | None = None) -> float:
    summary = bench.run(*case(cells, steps), *options, ranks=ranks, program=program).summary
    return float(summary["solve_seconds"] / summary["rhs_evaluations"] / cells ** 2)


def waxpy_time(bench: Study, cells: int) -> float:
    command = [str(bench.program.parent / "waxpy"), "-cells", str(cells ** 2)]
    return float(subprocess.check_output(command, env=study.ENVIRONMENT)) / cells ** 2


def side_by_side(bench: Study) -> float:
    return 1 / sum(1 / seconds for seconds in study.in_parallel(lambda _: stage_time(bench, 400, 150), range(2)))


def measure_speed(bench: Study, rounds: int) -> dict[str, list[float]]:
    cases: dict[str, Callable[[], float]] = {
        "200², unvectorised": lambda: stage_time(bench, 200, 60, program=bench.program.parent / "scalar" / "swmhd"),
        "200²": lambda: stage_time(bench, 200, 300),
        "200², order 2": lambda: stage_time(bench, 200, 150, "-swmhd_order", 2),
        "200², order 5": lambda: stage_time(bench, 200, 60, "-swmhd_order", 5),
        "400², two separate runs": lambda: side_by_side(bench),
        "400², two ranks": lambda: stage_time(bench, 400, 200, ranks=2),
        "1000², TSRK": lambda: stage_time(bench, 1000, 8, "-ts_type", "rk", "-ts_rk_type", "ck4"),
        "1000²": lambda: stage_time(bench, 1000, 12),
        "VecWAXPY, 1000²": lambda: waxpy_time(bench, 1000),
        "2000²": lambda: stage_time(bench, 2000, 4),
        "VecWAXPY, 2000²": lambda: waxpy_time(bench, 2000),
        "1500²": lambda: stage_time(bench, 1500, 6),
        "4500²": lambda: stage_time(bench, 4500, 2),
    }
    samples: dict[str, list[float]] = {name: [] for name in cases}
    for number in range(rounds):
        print(f"round {number + 1} of {rounds}", flush=True)
        for name, measure in cases.items():
            samples[name].append(measure())
    return samples


def spread(values: list[float]) -> list[str]:
    return [f"{statistics.median(values):.3g}", f"{min(values):.3g} to {max(values):.3g}"]


def met(passed: bool) -> str:
    return "met" if passed else "MISSED"


def speed_tables(samples: dict[str, list[float]]) -> str:
    times = [[name, *spread([1e9 * seconds for seconds in values]), f"{1e-6 / statistics.median(values):.3g}"]
             for name, values in samples.items()]
    ratios = []
    for ratio in RATIOS:
        values = [a / b for a, b in zip(samples[ratio.numerator], samples[ratio.denominator])]
        bounds = {"at least": ratio.least, "at most": ratio.most}
        target = ", ".join(f"{word} {bound:g}" for word, bound in bounds.items() if 0 < bound < np.inf)
        passed = ratio.least <= statistics.median(values) <= ratio.most
        ratios.append([ratio.claim, *spread(values), target, met(passed)])
    return (study.markdown(["case", "ns a cell-stage", "range", "million cell-stages a second"], times) + "\n"
            + study.markdown(["ratio", "median", "range", "target", ""], ratios))


def memory_table(bench: Study) -> str:
    """The growth of the largest process from a 700² to a 1400² grid, for each of the grid's cells."""
    rows = []
    for ranks, suffix in ((1, ".h5"), (2, ".h5"), (2, ".csv")):
        with tempfile.TemporaryDirectory() as folder:
            files = ["-swmhd_output", Path(folder, "out" + suffix), "-swmhd_checkpoint", Path(folder, "checkpoint")]
            small, large = (bench.run(*case(cells, 1), *files, ranks=ranks).peak_bytes for cells in (700, 1400))
        growth, most = (large - small) / (1400 ** 2 - 700 ** 2), 200 // ranks
        rows.append([ranks, f"{suffix} and a checkpoint", f"{growth:.0f}", f"at most {most}", met(growth <= most)])
    return study.markdown(["ranks", "output", "bytes a cell, on the largest rank", "target", ""], rows)


def accuracy_table(bench: Study) -> str:
    """Refines each order on the vortex to t = 1 until it passes the target, and interpolates."""
    figure, (panel,) = plot.panels(1, 5.5, 4)
    reached = {}
    for order in (1, 2, 5):
        points: list[tuple[float, float, float]] = []
        while len(points) < 6 or points[-1][0] > TARGET_ERROR:
            cells = round(16 * 2 ** (len(points) / 2))
            summary = bench.run("-swmhd_problem", "vortex", "-ts_max_time", 1, "-swmhd_order", order,
                                *study.square(cells)).summary
            points.append((summary["l1_error"]["h"], summary["solve_seconds"], cells))
        errors, seconds, sizes = np.log(points[::-1]).T
        reached[order] = [np.exp(np.interp(np.log(TARGET_ERROR), errors, values)) for values in (sizes, seconds)]
        panel.loglog(np.exp(seconds), np.exp(errors), "o-", label=f"order {order}")
    panel.axhline(TARGET_ERROR, color="0.5", linestyle=":")
    panel.set(xlabel="seconds", ylabel="mean error in $h$", title="The vortex to $t = 1$")
    panel.legend()
    plot.save(figure, bench.out / "error_against_time")
    gain = {order: reached[1][1] / seconds for order, (_, seconds) in reached.items()}
    header = ["order", f"cells for an error of {TARGET_ERROR:g}", "seconds", "times sooner than order 1", "target", ""]
    return study.markdown(header,
                          [[order, f"{cells:.0f}²", f"{seconds:.3g}", f"{gain[order]:.0f}",
                            *(["at least 100", met(gain[order] >= 100)] if order == 5 else ["", ""])]
                           for order, (cells, seconds) in reached.items()])


def halo_time(bench: Study, cells: int) -> float:
    """Seconds for each ghost cell on one rank, where there is no waiting: packing, copying and boundary conditions."""
    log = bench.out / "log_view.txt"
    bench.run(*case(cells, 100), "-log_view", f":{log}")
    line = re.search(r"^SWMHDHalo +(\d+) +\S+ +(\S+)", log.read_text(), re.MULTILINE)
    if not line:
        raise ValueError(f"{log} has no line for SWMHDHalo")
    return float(line[2]) / int(line[1]) / (4 * cells)


def scaling_model(bench: Study, cell_time: float) -> str:
    ghost_time, counts, rows = halo_time(bench, 400), (16, 256, 4096, 65536), []
    for cells in (50, 100, 400, 1000):
        work = cells ** 2 * cell_time
        exchange = NEIGHBOURS * LATENCY + 4 * cells * (ghost_time + 40 / BANDWIDTH)
        reductions = 2 * LATENCY * np.log2(counts) / STAGES
        rows.append([f"{cells}²", *(f"{share:.0%}" for share in work / (work + exchange + reductions))])
    return (f"A model, not a measurement: efficiency from {1e9 * cell_time:.3g} ns a cell-stage and "
            f"{1e9 * ghost_time:.2g} ns a ghost cell (measured), "
            f"and {1e6 * LATENCY:g} µs and {BANDWIDTH / 1e9:g} GB/s a rank (assumed).\n\n"
            + study.markdown(["cells a rank", *(f"{ranks} ranks" for ranks in counts)], rows))


def processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return name[1] if name else platform.machine()


def main() -> None:
    parser = study.parser_for("bench", __doc__)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    bench = study.start(arguments)
    samples = measure_speed(bench, max(arguments.rounds, 1))
    busy_core = 2 * statistics.median(samples["400², two separate runs"])
    report = "\n".join([f"# Benchmark on {processor()}, {arguments.rounds} rounds\n", speed_tables(samples),
                        memory_table(bench), accuracy_table(bench), scaling_model(bench, busy_core)])
    (bench.out / "report.md").write_text(report)
    print(f"\n{report}\nThis report and error_against_time.png are in {bench.out}")


if __name__ == "__main__":
    plot.guarded(main)
