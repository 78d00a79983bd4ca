#!/usr/bin/python3
"""A step in both precisions against the first release's, the layer's cost, and the product against the peak."""
import argparse
import json
import os
import re
import subprocess
from pathlib import Path

from common import DEFAULTS, LEAPFROG, ROOT, WORK, Run, Settings, machine, markdown, output_of, prepare
from degrees import CASE, SPLITTING, box

RELEASE = "750d21b"
OURS = Path(os.environ.get("SPLITWAVE_PROGRAM", ROOT / "build/splitwave"))
SINGLE: Settings = {"Discretization/Precision": "single"}
ALL_LAYER: Settings = {"Absorbing layer/Model": "pml", "Absorbing layer/Sides": "left",
                       "Absorbing layer/Thickness": 0.999}
HEADLINE = [("LF", 2, 2), ("LF", 2, 5), ("LF", 3, 3), ("DS", 2, 2), ("DS", 2, 4)]
DEGREES = [(2, degree) for degree in range(1, 7)] + [(3, degree) for degree in range(1, 5)]


def build_release() -> Path:
    folder = (WORK / f"release-{RELEASE}").resolve()
    if not folder.exists():
        output_of(["git", "clone", "--quiet", "--no-checkout", ROOT, folder])
    output_of(["git", "-C", folder, "checkout", "--quiet", RELEASE])
    subprocess.run([folder / "contrib/build"], check=True)
    return folder / "build/splitwave"


def race(entrants: list[tuple[Path, Settings]], case: Settings, steps: int, rounds: int) -> list[Run]:
    """Each entrant's fastest run. They take turns, so that a busy spell of the machine hits them alike."""
    def command(program: Path, settings: Settings) -> list[object]:
        return [program, CASE, *(f"--set={key}={value}" for key, value in (DEFAULTS | case | settings).items())]

    step = float(re.findall(r"steps of (\S+)", output_of([*command(*entrants[0]), "--validate"]))[0])
    runs: list[list[Run]] = [[] for _ in entrants]
    for turn in range(rounds):
        for k, (program, settings) in enumerate(entrants):
            folder = WORK / f"steps/{k}-{turn}"
            output_of([*command(program, settings | {"Time/Step": step, "Time/End": steps * step}),
                       "--output", folder, "--overwrite"])
            runs[k].append(Run(folder))
    return [min(own, key=cost) for own in runs]


def cost(run: Run) -> float:
    return float(run["ns_per_dof_step"])


def against_release(release: Path, rows: list[tuple[str, int, int]], rounds: int) -> str:
    def line(name: str, dim: int, degree: int) -> list[object]:
        integrator, steps = (LEAPFROG, 100) if name == "LF" else (SPLITTING, 40 if dim == 2 else 10)
        old, *new = race([(release, {}), (OURS, {}), (OURS, SINGLE)], box(dim, degree) | integrator, steps, rounds)
        return [f"{name}, {dim}D, degree {degree}", *(cost(old) / cost(run) for run in new),
                " / ".join(f"{cost(run):.3g}" for run in (old, *new)),
                " / ".join(f"{run['peak_mib']:.0f}" for run in (old, *new))]

    return markdown(["times as fast", "double", "single", "ns: release / double / single", "MiB"],
                    [line(*row) for row in rows])


def layer_cost(degrees: list[tuple[int, int]], rounds: int) -> str:
    def line(dim: int, degree: int) -> list[object]:
        kinds: list[Settings] = [ALL_LAYER, {}, SINGLE | ALL_LAYER, SINGLE]
        entrants = [(OURS, settings) for settings in kinds]
        costs = [cost(run) for run in race(entrants, box(dim, degree) | LEAPFROG, 60, rounds)]
        return [f"{dim}D, degree {degree}", costs[0] / costs[1], costs[2] / costs[3]]

    return markdown(["a cell in the layer over one outside", "double", "single"], [line(*row) for row in degrees])


def against_peak(degrees: list[tuple[int, int]]) -> str:
    def cell(settings: Settings) -> str:
        found = json.loads(output_of([ROOT / "build/benchmarks/product_benchmark", CASE,
                                      *(f"{key}={value}" for key, value in (LEAPFROG | settings).items())]))
        return (f"{found['ns']:.2f} ns, {found['gflops']:.0f} of {found['peak_gflops']:.0f} GFLOP/s "
                f"({found['gflops'] / found['peak_gflops']:.0%})")

    return markdown(["product with A", "double", "single"],
                    [[f"{dim}D, degree {degree}", cell(box(dim, degree)), cell(box(dim, degree) | SINGLE)]
                     for dim, degree in degrees])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, help=f"the program of commit {RELEASE}, if it is built already")
    parser.add_argument("--all", action="store_true", help="every degree")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    prepare("product_benchmark")
    rows = [(name, *degree) for name in ("LF", "DS") for degree in DEGREES] if arguments.all else HEADLINE
    degrees = [(dim, degree) for name, dim, degree in rows if name == "LF"]
    print(f"One of {machine()}.\n")
    print(against_release(arguments.release or build_release(), rows, arguments.rounds), flush=True)
    print(layer_cost(degrees, arguments.rounds), flush=True)
    print(against_peak(degrees))


if __name__ == "__main__":
    main()
