#!/usr/bin/python3
"""Times Splitwave on the prism beside the FEniCSx peer, and prints the figures of doc/performance.md.

Run nothing else meanwhile. The programs take turns, and each figure is the best of the rounds.
"""
import argparse
import json
import sys
from collections import defaultdict

from common import (LEAPFROG, ROOT, WORK, Run, Settings, kernel_times, machine, markdown, output_of, prepare, run,
                    trace_distance)

CASE, FOLDER = ROOT / "prm/prism.prm", WORK / "speed"
SOURCE = {"Sources/f/Model": "formula", "Sources/f/Value": "sin(x + y)", "Sources/f/Wavelet": "formula",
          "Sources/f/Signal": "cos(t)"}
PEER_RUNS = {"cn-chol": (0.004, 60), "cn-icc": (0.004, 30), "lf": (0.001, 400)}

# For a triangle at degree 2, counted from the kernels' source: arithmetic, and bytes that come from memory.
SWEEP_FLOPS, SWEEP_CACHE_BYTES, SOLVE_BYTES = 240, 580, 640


def prism(h: float, steps: int) -> Settings:
    """Standing waves that fill the domain, 13 to 20 cells long, and the beam at omega tau = 0.08."""
    k = 0.04 / h
    return {"Mesh/Numbers": f"h: {h}", "Time/Step": h / 10, "Time/End": steps * h / 10,
            "Initial values/U": f"sin({k}*2.5*pi*x + pi*x/16) * cos({k}*2*pi*y)",
            "Initial values/V": f"{k}*10 * sin({k}*2.5*pi*x + pi*x/16) * cos({k}*pi*y)",
            "Boundaries/inflow/Signal": f"sin({k}*20*t) * (1 - exp(-({k}*t/0.3)^3))"}


def time_all(rounds: int, with_large: bool) -> dict[str, float]:
    """In nanoseconds per unknown and step, unless the name says otherwise."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    mesh = FOLDER / "prism.msh"
    output_of(["gmsh", "-2", "-setnumber", "h", 0.04, ROOT / "prm/prism.geo", "-o", mesh])
    small = prism(0.04, 400) | {"Mesh/File": mesh}
    times = defaultdict(list)

    def record(name: str, timed: Run) -> None:
        times[name].append(timed["ns_per_dof_step"])

    for _ in range(rounds):
        for method, (tau, steps) in PEER_RUNS.items():
            peer = output_of([sys.executable, ROOT / "benchmarks/fenicsx_prism.py", mesh, method, tau, steps])
            times[method].append(json.loads(peer.splitlines()[-1])["ns_per_dof_step"])
            record("ds", run(CASE, small, FOLDER / "timed"))
            record("leapfrog", run(CASE, small | LEAPFROG, FOLDER / "timed"))
            record("loaded", run(CASE, small | LEAPFROG | SOURCE, FOLDER / "timed"))
        if " avx2 " in open("/proc/cpuinfo").read():
            record("ds avx2", run(CASE, small, FOLDER / "timed", simd="AVX2"))
            record("leapfrog avx2", run(CASE, small | LEAPFROG, FOLDER / "timed", simd="AVX2"))
        if with_large:
            record("large", run(CASE, prism(0.01, 100), FOLDER / "timed"))
            record("large on two", two := run(CASE, prism(0.01, 100), FOLDER / "timed", ranks=2))
            times["set-up in steps"].append(100 * two["seconds"]["setup"] / two["seconds"]["stepping"])
            times["GiB"].append(two["peak_mib"] / 1024)
    print("All rounds:", {name: [round(value, 2) for value in values] for name, values in times.items()}, "\n")
    return {name: min(values) for name, values in times.items()}


def accuracy(steps: int) -> list[list[object]]:
    loose = run(CASE, prism(0.04, steps), FOLDER / "loose")
    tight = run(CASE, prism(0.04, steps) | {"Solver/Tolerance": 1e-12}, FOLDER / "tight")
    drift = abs(loose.table("energy.csv")[:, 1] / tight.table("energy.csv")[:, 1] - 1).max()
    return [[f"default tolerance against 1e-12 after {steps} steps: energy norm",
             loose.compared_to(tight)["relative_energy"], ""],
            ["the same: receiver traces", trace_distance(loose, tight).max(), ""],
            ["the same: largest drift in energy", drift, ""]]


def roofline() -> str:
    found = kernel_times(CASE, {})
    sweep = 6 * found["sweep_ns"]

    def share(rate: float, limit: float) -> str:
        return f"{rate:.0f} ({rate / limit:.0%})"

    return (f"Measured limits of one core with {found['simd']}: {found['peak_double_gflops']:.0f} GFLOP/s in double "
            f"precision; {found['l2_gb_per_s']:.0f}, {found['l3_gb_per_s']:.0f} and {found['memory_gb_per_s']:.0f} "
            "GB/s from L2, L3 and memory.\n\n" + markdown(
                ["kernel", "ns per unknown", "GFLOP/s (of peak)", "GB/s streamed (of memory)", "GB/s reread (of L2)"],
                [["one of six SOR sweeps, single", found["sweep_ns"],
                  share(SWEEP_FLOPS / sweep, 2 * found["peak_double_gflops"]),
                  share(SOLVE_BYTES / 6 / sweep, found["memory_gb_per_s"]),
                  share(SWEEP_CACHE_BYTES / sweep, found["l2_gb_per_s"])]]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--quick", action="store_true", help="leave out h = 0.01, and check the accuracy sooner")
    arguments = parser.parse_args()
    prepare("kernel_benchmark")
    best = time_all(arguments.rounds, not arguments.quick)

    def ratio(what: str, numerator: float, denominator: float) -> list[object]:
        return [what, numerator / denominator, f"{numerator:.3g} / {denominator:.3g}"]

    implicit = min(best["cn-chol"], best["cn-icc"])
    rows = [ratio("DS step, h = 0.04: the peer's fastest implicit step over ours", implicit, best["ds"]),
            ratio("LF step: the peer's over ours", best["lf"], best["leapfrog"]),
            ratio("LF step with a source in every cell, over one without", best["loaded"], best["leapfrog"])]
    if "ds avx2" in best:
        rows += [ratio("DS step with AVX2", implicit, best["ds avx2"]),
                 ratio("LF step with AVX2", best["lf"], best["leapfrog avx2"])]
    if not arguments.quick:
        rows += [ratio("one rank over two, h = 0.01", best["large"], best["large on two"]),
                 ratio("cost per unknown, h = 0.01 over h = 0.04", best["large"], best["ds"]),
                 ["set-up at h = 0.01 on two ranks, in steps", best["set-up in steps"], ""],
                 ["peak memory there, in GiB", best["GiB"], ""]]
    rows += accuracy(750 if arguments.quick else 3000)
    print(f"On {machine()}:\n\n" + markdown(["", "measured", "ns per unknown and step"], rows))
    print(roofline())


if __name__ == "__main__":
    main()
