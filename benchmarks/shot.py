#!/usr/bin/python3
"""Error against time on prm/shot.prm, for Splitwave, SPECFEM2D and Devito. On one core, against the closed form."""
import argparse
import json
import re
import shutil
import subprocess
import sys
import time
from dataclasses import asdict, dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullFormatter

from common import ROOT, WORK, machine, markdown, output_of, prepare, run

CASE, FOLDER = ROOT / "prm/shot.prm", WORK / "shot"
WIDTH, DEPTH, SPEED, DENSITY, FREQUENCY, END = 6000, 3000, 3000, 2000, 18, 2.4
DELAY = 1.2 / FREQUENCY
SOURCE = np.array([703, -611])
RECEIVERS = np.linspace([1211, -307], [5711, -2557], 10)

# Settings for errors from 10% down. Ours are the degree, the squares across
# and down, and the layer's thickness and reflection. The case itself runs too.
OURS = [(6, 53, 27, 200, 1e-3), (6, 62, 32, 170, 1e-4), (6, 86, 44, 150, 1e-5), (6, 100, 52, 170, 1e-5)]
# The elements' size, the step, the scheme in time, and the elements in the layer.
NEWMARK, RUNGE_KUTTA = 1, 2
SPECFEM = [(size, step, RUNGE_KUTTA, 3) for size, step in [
    (84, 0.004), (71.5, 0.0034), (60, 0.00288), (54.5, 0.00261), (50, 0.0024), (39, 0.00187)]]
# The grid's spacing, the step, and the damping layer's thickness.
DEVITO = [(30, 8e-4, 900), (24, 5e-4, 1500), (20, 3e-4, 2000), (15, 1.5e-4, 3000)]
EXAMPLE = "EXAMPLES/check_absolute_amplitude_of_pressure_source_seismograms_acoustic/DATA"


@dataclass
class Result:
    program: str
    setting: str
    error: float
    seconds: float


def free_field(times: Any, source: Any) -> Any:
    """The wavelet convolved with Green's function in 2D. With t = r/c cosh s that has no singularity."""
    ds = 4e-3
    stretch = np.cosh(np.arange(ds / 2, 4, ds))
    traces = []
    for distance in np.linalg.norm(RECEIVERS - source, axis=1):
        q = np.minimum((np.pi * FREQUENCY * (times[:, None] - DELAY - distance / SPEED * stretch)) ** 2, 100)
        traces.append(DENSITY / (2 * np.pi) * ds * np.sum((1 - 2 * q) * np.exp(-q), axis=1))
    return np.transpose(traces)


def error_of(times: Any, traces: Any) -> float:
    """Of the whole gather in L2. The free surface mirrors the source with the other sign."""
    rows = slice(None, None, max(1, len(times) // 600))
    exact = free_field(times[rows], SOURCE) - free_field(times[rows], SOURCE * [1, -1])
    return float(np.linalg.norm(traces[rows] - exact) / np.linalg.norm(exact))


def ours(setting: str, changes: dict[str, Any]) -> Result:
    start = time.perf_counter()
    result = run(CASE, changes, FOLDER / "splitwave")
    seconds = time.perf_counter() - start
    table = result.table()
    return Result("Splitwave", setting, error_of(table[:, 0], table[:, 1:]), seconds)


def ours_with(degree: int, across: int, down: int, layer: float, reflection: float) -> Result:
    return ours(f"degree {degree}, {across} × {down} squares, a layer of {layer} m", {
        "Discretization/Degree": degree, "Mesh/Cells": f"{across}, {down}", "Mesh/Lower": f"{-layer}, {-DEPTH - layer}",
        "Mesh/Upper": f"{WIDTH + layer}, 0", "Absorbing layer/Thickness": layer,
        "Absorbing layer/Reflection": reflection})


def with_line(template: str, start: str, replacement: str) -> str:
    edited, count = re.subn("^" + start, replacement, template, flags=re.MULTILINE)
    if count != 1:
        sys.exit(f"SPECFEM2D's example has {count} lines like '{start}'. This script was written for version 8.1.")
    return edited


def with_values(template: str, values: dict[str, Any]) -> str:
    for name, value in values.items():
        template = with_line(template, f"{name} *=.*", f"{name} = {value}")
    return template


def specfem_input(root: Path, size: float, step: float, scheme: int, layer: int) -> dict[str, str]:
    """The files of its folder DATA, from one of its own examples."""
    parameters, source = (next((root / EXAMPLE).glob(f"{name}_*inside*")).read_text()
                          for name in ("Par_file", "SOURCE"))
    inner_x, inner_z = round(WIDTH / size), round(DEPTH / size)
    across, down = inner_x + 2 * layer, inner_z + layer
    margin, bottom = WIDTH / inner_x * layer, -DEPTH / inner_z * down
    parameters = with_values(parameters, {
        "NSTEP": round(END / step) + 1, "DT": step, "time_stepping_scheme": scheme, "NELEM_PML_THICKNESS": layer,
        "xmin": -margin, "xmax": WIDTH + margin, "nx": across, "interfacesfile": "interfaces", "absorbtop": ".false.",
        "use_existing_STATIONS": ".true.", "output_color_image": ".false.",
        **{f"NTSTEP_BETWEEN_OUTPUT_{kind}": 10**6 for kind in ("INFO", "SEISMOS", "IMAGES")}})
    # Its one material and its one region are rows without a name.
    parameters = with_line(parameters, r"1 +1 +2000\S* +\S+", f"1 1 {DENSITY} {SPEED}")
    parameters = with_line(parameters, "1 +44 +1 +44", f"1 {across} 1 {down}")
    return {"Par_file": parameters,
            "SOURCE": with_values(source, {"xs": SOURCE[0], "zs": SOURCE[1], "f0": FREQUENCY}),
            "STATIONS": "".join(f"R{k} AA {x} {z} 0 0\n" for k, (x, z) in enumerate(RECEIVERS)),
            "interfaces": "2\n" + "".join(f"2\n{-WIDTH} {z}\n{2 * WIDTH} {z}\n" for z in (bottom, 0)) + f"{down}\n"}


def specfem(root: Path, size: float, step: float, scheme: int, layer: int) -> Result:
    folder = FOLDER / "specfem"
    shutil.rmtree(folder, ignore_errors=True)
    for part in ("DATA", "OUTPUT_FILES"):
        (folder / part).mkdir(parents=True)
    for name, content in specfem_input(root, size, step, scheme, layer).items():
        (folder / "DATA" / name).write_text(content)
    start = time.perf_counter()
    with open(folder / "log.txt", "w") as log:
        for program in ("xmeshfem2D", "xspecfem2D"):
            subprocess.run([root.resolve() / "bin" / program], cwd=folder, stdout=log, stderr=log, check=True)
    seconds = time.perf_counter() - start
    tables = np.array([np.loadtxt(folder / f"OUTPUT_FILES/AA.R{k}.PRE.semp") for k in range(len(RECEIVERS))])
    # Its time is 0 at the wavelet's peak, and its source is divided by the bulk modulus.
    error = error_of(tables[0, :, 0] + DELAY, DENSITY * SPEED**2 * tables[:, :, 1].T)
    method = "Newmark" if scheme == NEWMARK else "Runge–Kutta"
    return Result("SPECFEM2D", f"elements of {size} m, {method} at {step}, a layer of {layer}", error, seconds)


def devito(python: Path, spacing: float, step: float, layer: float) -> Result:
    shot = {"size": [WIDTH, DEPTH], "speed": SPEED / 1000, "frequency": FREQUENCY / 1000, "delay": 1000 * DELAY,
            "source": abs(SOURCE).tolist(), "receivers": abs(RECEIVERS).tolist(), "end": 1000 * END,
            "spacing": spacing, "step": 1000 * step, "layer": layer}
    answer = json.loads(output_of([python, ROOT / "benchmarks/devito_shot.py", json.dumps(shot)]).splitlines()[-1])
    # Its source is one point of the grid, and lacks the density.
    traces = DENSITY / spacing**2 * np.array(answer["traces"])
    return Result("Devito", f"a grid of {spacing} m, a step of {step}, a layer of {layer} m",
                  error_of(step * np.arange(len(traces)), traces), answer["seconds"])


def draw(results: list[Result]) -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for program in dict.fromkeys(result.program for result in results):
        points = sorted((100 * result.error, result.seconds) for result in results
                        if result.program == program and "automatic" not in result.setting)
        axes.loglog(*np.transpose(points)[::-1], "o-", label=program)
    axes.axhline(1, color="0.6", linewidth=0.8, zorder=0)
    axes.set(xlabel="time on one core, s", ylabel="error of the gather, %", xticks=[1, 2, 5, 10, 20, 50])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(major_formatter=FormatStrFormatter("%g"), minor_formatter=NullFormatter())
    axes.legend()
    figure.savefig(FOLDER / "race.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--specfem", type=Path, help="a folder with SPECFEM2D's bin/ and EXAMPLES/")
    parser.add_argument("--devito", type=Path, help="a Python that can import Devito and its examples")
    parser.add_argument("--rounds", type=int, default=1, help="each time is the least of so many")
    options = parser.parse_args()
    prepare()
    rounds = [[ours("prm/shot.prm", {}),
               ours("prm/shot.prm with the automatic penalty", {"Discretization/Penalty": "auto"}),
               *(ours_with(*setting) for setting in OURS),
               *(specfem(options.specfem, *setting) for setting in SPECFEM if options.specfem),
               *(devito(options.devito, *setting) for setting in DEVITO if options.devito)]
              for _ in range(options.rounds)]
    results = [min(tries, key=attrgetter("seconds")) for tries in zip(*rounds)]
    (FOLDER / "results.json").write_text(json.dumps([asdict(result) for result in results], indent=2))
    draw(results)
    print(f"On one of {machine()}:\n")
    print(markdown(["program", "setting", "error, %", "s"],
                   ([result.program, result.setting, 100 * result.error, result.seconds]
                    for result in sorted(results, key=lambda result: (result.program, -result.error)))))
    soonest = {program: min((r.seconds for r in results if r.program == program and r.error <= 0.01), default=np.nan)
               for program in dict.fromkeys(result.program for result in results)}
    own = soonest.pop("Splitwave")
    for peer, seconds in soonest.items():
        print(f"To reach 1%, {peer} takes {seconds / own:.2f} times as long as Splitwave.")


if __name__ == "__main__":
    main()
