#!/usr/bin/python3
"""Turns a run's output directory into pictures: its snapshots, traces, energy and sound, or a survey's gathers.

It needs Debian's python3-matplotlib and python3-vtk9.
"""
import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

sys.path.insert(0, str(Path(__file__).resolve().parent / "python"))  # The installation puts its own folder here.
import splitwave  # noqa: E402


def pictures(result: splitwave.Result, z: float | None) -> Iterator[tuple[str, Figure]]:
    if result.is_survey:
        yield "gathers", result.plot_gathers()
        return
    yield "energy", result.plot_energy()
    if result.traces:
        yield "traces", result.plot_traces()
    if "response_band" in result.summary:
        yield "frequency-response", result.plot_frequency_response()
        if result.file("decay.csv").exists():
            yield "decay", result.plot_decay()
    for index in range(len(result.snapshots)):
        yield f"snapshot-{index + 1:05}", result.plot_snapshot(index, z)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--z", type=float, help="where to cut a 3D mesh; its middle by default")
    arguments = parser.parse_args()
    try:
        for name, figure in pictures(splitwave.load(arguments.directory), arguments.z):
            file = arguments.directory / f"{name}.png"
            figure.savefig(file)
            print(file)
    except splitwave.Error as reason:
        print(reason, file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
