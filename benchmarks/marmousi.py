#!/usr/bin/python3
"""Convergence of the Marmousi gather on adapted and on uniform meshes, and the cookbook's picture of the mesh."""
import argparse
from pathlib import Path
from typing import Any

import numpy as np

from common import ROOT, WORK, Run, Settings, kept_run, markdown, prepare
from splitwave import fields, plots

CASE, FOLDER = ROOT / "prm/marmousi.prm", WORK / "marmousi"


def gather(result: Run) -> Any:
    """Without the receivers within 300 m of the shot, as no mesh resolves its near field."""
    table = result.table()
    is_far = abs(np.linspace(1005, 11005, 251) - 6010) > 300
    return np.array([np.interp(np.linspace(0, 3, 751), table[:, 0], trace) for trace in table.T[1:][is_far]])


def draw_mesh(result: Run) -> None:
    grid = fields.read_grid(result.snapshots[-1].file)
    corners = fields.corners_of(grid)
    figure = plots.new_figure(11, 3)
    axes = figure.subplots()
    cells = axes.tripcolor(*corners.reshape(-1, 2).T, np.arange(corners.size // 2).reshape(-1, 3),
                           facecolors=fields.cell_values(grid, "speed"), edgecolors="black", linewidth=0.1)
    figure.colorbar(cells, label="m/s", shrink=0.8)
    axes.set(aspect="equal", xlabel="x", ylabel="y", xlim=(0, 12000), ylim=(-3000, 0))
    figure.savefig(FOLDER / "mesh.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="marmousi_vp.f32")
    parser.add_argument("--ranks", type=int, default=2)
    arguments = parser.parse_args()
    prepare()

    def shoot(name: str, settings: Settings) -> Run:
        # One step for all meshes leaves only the error in space.
        shared = {"Materials/default/File": str(arguments.model.resolve()), "Time/Step": 0.00025,
                  "Discretization/Precision": "single"}
        return kept_run(CASE, shared | settings, FOLDER / name, arguments.ranks)

    def uniform(columns: int, degree: int = 5) -> Run:
        return shoot(f"uniform-{columns}", {"Mesh/Model": "box", "Mesh/Cells": f"{columns}, {columns // 4}",
                                            "Discretization/Degree": degree})

    adapted = {count: shoot(f"adapted-{count}", {"Mesh/Cells per wavelength": count, "Output/Snapshots": 5})
               for count in (1.5, 2, 2.5)}
    draw_mesh(adapted[2.5])
    reference = gather(uniform(160, degree=6))
    results = {f"forest, {count} cells per wavelength": result for count, result in adapted.items()}
    results |= {f"uniform, {12000 / columns:g} m": uniform(columns) for columns in (60, 80, 120)}
    print(markdown(["mesh", "unknowns", "step limit, ms", "error of the gather"],
                   [[name, result["dofs"], 1000 * result["step_limit"],
                     np.linalg.norm(gather(result) - reference) / np.linalg.norm(reference)]
                    for name, result in results.items()]))


if __name__ == "__main__":
    main()
