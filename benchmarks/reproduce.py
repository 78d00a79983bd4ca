#!/usr/bin/python3
"""Makes the table and the figures of Buchholz and Hochbruck's paper on our prism.

Finished runs are kept and interrupted ones resumed, so it can be stopped and started again.
"""
import argparse
import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap

from common import LEAPFROG, ROOT, WORK, Run, Unstable, kept_run, markdown, prepare
from splitwave import fields, plots


@dataclass
class Size:
    """Mesh sizes. The frequency is 0.8 / h and the step h / 10, as in the paper."""
    table: float
    figures: float
    limits: float
    trilinos: float
    overlaps: tuple[int, ...] = (2, 4, 8)
    step_multiples: tuple[int, ...] = (1, 2, 4, 8, 16)
    limit_overlaps: tuple[int, ...] = (1, 2, 3, 4, 6, 8)
    bisections: int = 6


SIZES = {"full": Size(0.01, 0.02, 0.08, 0.04), "quick": Size(0.05, 0.08, 0.12, 0.08, bisections=5),
         "smallest": Size(0.25, 0.25, 0.2, 0.25, (2,), (1, 4), (1, 2, 4), 4)}
CRANK_NICOLSON = {"Integrator/Model": "crank nicolson", "Partition/Subdomains": "auto"}


class Experiment:
    def __init__(self, size: Size, folder: Path, ranks: int):
        self.size, self.folder, self.ranks = size, folder, ranks

    def run(self, name: str, h: float, *changes: Any, ranks: int | None = None) -> Run:
        settings = {"Mesh/Numbers": f"h: {h}", "Boundaries/inflow/Signal": f"sin({0.8 / h}*t)", "Time/End": 3,
                    "Time/Step": h / 10, "Partition/Subdomains": 8}
        for change in changes:
            settings |= change
        is_whole = settings.get("Integrator/Model") == "crank nicolson"  # SOR needs its matrix on one rank.
        return kept_run(ROOT / "prm/prism.prm", settings, self.folder / name, ranks or (1 if is_whole else self.ranks))

    def reference(self, name: str, h: float, end: float) -> Run:
        """Leapfrog on an unrelated mesh with 1.43 times the cells."""
        return self.run(name, h, LEAPFROG, {"Mesh/Numbers": f"h: {0.836 * h:.4g}", "Time/End": end})

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text)
        print(text)

    def errors(self) -> None:
        h = self.size.table
        whole, split = self.run("table-cn", h, CRANK_NICOLSON), self.run("table-ds", h)
        explicit, reference = self.run("table-lf", h, LEAPFROG), self.reference("table-reference", h, 3)
        results = {"DS₄": split, "CN": whole, "LF at its limit": explicit}
        difference = split.compared_to(whole)
        errors = [result.compared_to(reference)["relative_l2_u"] for result in results.values()]
        self.write("errors.md", f"{split['cells']} cells; the reference has {reference['cells']}.\n\n" + markdown(
            ["", *results],
            [["steps", *(result["steps"] for result in results.values())],
             ["relative L² error of u", *(f"{error:.4e}" for error in errors)],
             *([f"difference to CN, `{norm}`", value, "", ""] for norm, value in difference.items())]))

    def times(self) -> None:
        """Short runs of their own, since the long ones may have been interrupted."""
        table, small = self.size.table, self.size.trilinos
        methods = {"DS₄": {}, "CN": CRANK_NICOLSON, "LF": LEAPFROG}
        plan = [("DS₄", table, "sor"), ("CN", table, "sor"), ("LF", table, "auto"),
                *(("DS₄", small, solver) for solver in ("sor", "cholesky", "direct", "cg")),
                *(("CN", small, solver) for solver in ("cholesky", "cg"))]
        rows = []
        for number, (name, h, solver) in enumerate(plan):
            result = self.run(f"time-{number}", h, methods[name], {
                "Solver/Model": solver, "Time/End": (60 if h == table else 20) * h / 10,
                "Initial values/V": f"sin({0.3 / h}*x) * cos({0.3 / h}*y)"})
            seconds = result["seconds"]
            step = seconds["stepping"] / result["steps"]
            rows.append([name, result["solver"], h, result["ranks"], result["steps"], seconds["setup"], step,
                         round(seconds["setup"] + step * 3 / result["time_step"])])
        self.write("times.md", markdown(["method", "solver", "h", "ranks", "steps timed", "set-up, s", "one step, s",
                                         "to T = 3 at that rate, s"], rows))

    def steps(self) -> None:
        h, end = self.size.figures, 1.6
        reference = self.reference("steps-reference", h, end)
        curves: dict[str, list[list[float]]] = defaultdict(list)
        for multiple in self.size.step_multiples:
            shared = {"Time/Step": multiple * h / 10, "Time/End": end, "Solver/Tolerance": 1e-9}
            whole = self.run(f"steps-cn-{multiple}", h, shared, CRANK_NICOLSON)
            curves["CN"].append([whole["time_step"], whole.compared_to(reference)["relative_l2_u"], np.nan])
            for overlap in self.size.overlaps:
                try:
                    split = self.run(f"steps-ds{overlap}-{multiple}", h, shared, {"Integrator/Overlap": overlap})
                    curves[f"DS{overlap}"].append([split["time_step"], split.compared_to(reference)["relative_l2_u"],
                                                   split.compared_to(whole)["relative_swip"]])
                except Unstable:
                    curves[f"DS{overlap}"].append([whole["time_step"], np.inf, np.inf])
        self.write("steps.json", json.dumps(curves))

        figure = plots.new_figure(9, 3.6)
        labels = ("relative L² error", "relative difference to CN")
        for column, (axes, label) in enumerate(zip(figure.subplots(1, 2), labels), 1):
            for k, (name, points) in enumerate(curves.items()):
                taus, values = np.array(points)[:, [0, column]].T
                if not np.isnan(values).all():
                    axes.loglog(taus, values, "-" + "os^D"[k], color=f"C{k}", label=name, fillstyle="none")
                    lost, at_top = taus[np.isinf(values)], axes.get_xaxis_transform()
                    axes.plot(lost, [1 - 0.04 * k] * len(lost), "x", color=f"C{k}", transform=at_top)
            axes.set(xlabel="τ (× marks an unstable run)", ylabel=label)
            axes.legend(loc="lower right")
        figure.savefig(self.folder / "steps.png")

    def limits(self) -> None:
        """The largest step at which the energy of random data stays within 20% over 200 steps."""
        h = self.size.limits
        unit = self.run("limit-lf", h, LEAPFROG, {"Time/End": h})["step_limit"]
        limits = {}
        for overlap in self.size.limit_overlaps:
            stable, unstable = 1.0 * overlap, 8.0 * overlap
            for _ in range(self.size.bisections):
                multiple = round(np.sqrt(stable * unstable), 2)
                try:
                    energy = self.run(f"limit-{overlap}-{multiple}", h, {
                        "Integrator/Overlap": overlap, "Time/Step": multiple * unit, "Time/End": 200 * multiple * unit,
                        "Initial values/V": "random(x, y)", "Boundaries/inflow/Signal": 0},
                        ranks=1).table("energy.csv")[:, 1]
                except Unstable:
                    energy = np.array([1, np.inf])
                stable, unstable = (multiple, unstable) if energy.max() < 1.2 * energy[0] else (stable, multiple)
            limits[overlap] = stable
        self.write("limits.json", json.dumps(limits))
        figure = plots.new_figure(4.5, 3.4)
        axes = figure.subplots()
        axes.plot(list(limits), list(limits.values()), "o-")
        axes.set(xlabel="overlap ℓ", ylabel="largest stable τ / leapfrog's", xlim=0, ylim=0)
        figure.savefig(self.folder / "limits.png")

    def snapshots(self) -> None:
        figure = plots.new_figure(9, 4.4)
        for axes, (name, change) in zip(figure.subplots(1, 2), {"DS4": {}, "CN": CRANK_NICOLSON}.items()):
            result = self.run(f"snapshot-{name}", self.size.figures, change, {"Output/Snapshots": 1})
            fields.draw_snapshot(axes, *fields.sample(fields.read_grid(result.snapshots[-1].file), pixels=1000))
            axes.set(title=f"{name} at T = 3", xlim=(0, 4))
        figure.savefig(self.folder / "snapshots.png")

    def partition(self) -> None:
        result = self.run("partition", self.size.limits, {"Time/End": 1e-3, "Output/Snapshots": 1})
        grid = fields.read_grid(result.snapshots[-1].file)
        points, numbers = np.unique(fields.corners_of(grid).reshape(-1, 2).round(9), axis=0, return_inverse=True)
        triangles, colours = numbers.reshape(-1, 3), fields.cell_values(grid, "subdomain")
        own = overlap = colours == 3
        for _ in range(4):
            overlap = np.isin(triangles, triangles[overlap]).any(axis=1)
        strip = np.isin(triangles, np.intersect1d(triangles[overlap], triangles[~overlap])).any(axis=1)
        greys = [str(0.6 + 0.045 * k) for k in (0, 5, 2, 7, 4, 1, 6, 3)]
        palette = ListedColormap(greys + ["#3b6fb6", "#9dbfe8", "#e8772e"])
        figure = plots.new_figure(8, 4.3)
        axes = figure.subplots()
        axes.tripcolor(*points.T, triangles, facecolors=np.select([strip, own, overlap], [10, 8, 9], colours),
                       cmap=palette, vmin=-0.5, vmax=10.5)
        axes.set(aspect="equal", xlim=(0, 8), ylim=(0, 4), title="A subdomain, its overlap of 4 layers and its strip")
        figure.savefig(self.folder / "partition.png")


def main() -> None:
    parts = ["errors", "times", "steps", "limits", "snapshots", "partition"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=SIZES, default="full")
    parser.add_argument("--quick", dest="size", action="store_const", const="quick", help="in a few minutes")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--ranks", type=int, default=2)
    arguments = parser.parse_args()
    prepare()
    experiment = Experiment(SIZES[arguments.size], WORK / f"paper-{arguments.size}", arguments.ranks)
    for part in arguments.only:
        getattr(experiment, part)()
    print("The tables and figures are in", experiment.folder)


if __name__ == "__main__":
    main()
