#!/usr/bin/python3
"""What the largest rank holds and sends as the ranks grow at a fixed number of cells each. They may share cores."""
from common import ROOT, WORK, markdown, prepare, run


def main() -> None:
    prepare()
    rows = []
    for partition in ("curve", "scotch"):
        for columns, lines in ((2, 1), (2, 2), (4, 2), (4, 4)):
            # Each unit square has one slow spot, and so the same refinement.
            squares = f"{columns}, {lines}"
            settings = {"Mesh/Model": "forest", "Mesh/Upper": squares, "Mesh/Cells": squares, "Mesh/Frequency": 28,
                        "Materials/default/Kappa": "(1 - 0.7*(sin(pi*x)*sin(pi*y))^8)^2",
                        "Partition/Model": partition, "Time/End": 0.002, "Output/Snapshots": 1}
            result = run(ROOT / "benchmarks/box.prm", settings, WORK / "scaling", ranks=columns * lines)
            largest = result["largest_rank"]
            rows.append([partition, result["ranks"], result["cells"], round(largest["peak_mib"]), largest["halo_cells"],
                         largest["neighbours"], result["exchange_rounds"], round(largest["bytes_per_step"] / 1000)])
    print(markdown(["partition", "ranks", "cells", "peak MiB", "halo", "neighbours", "rounds", "kB a step"], rows))


if __name__ == "__main__":
    main()
