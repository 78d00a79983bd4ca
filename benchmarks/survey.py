#!/usr/bin/python3
"""Sixteen shots against one, on one rank and on two."""
import argparse

from common import LEAPFROG, ROOT, WORK, Run, Settings, machine, markdown, prepare, run

CASE, FOLDER = ROOT / "benchmarks/survey.prm", WORK / "survey"
COUNT = 16

# All shots are in one place, so that each has the work of the single run.
ONE: Settings = {"Sources/gun/Position": "1500, -400"}
ALL: Settings = {"Shots/Model": "line", "Shots/From": "1500, -400", "Shots/To": "1500, -400", "Shots/Count": COUNT}


def compare(name: str, settings: Settings, rounds: int) -> list[object]:
    def fastest(runs: list[Run]) -> Run:
        return min(runs, key=lambda result: float(result["seconds"]["total"]))

    kinds = [(ONE, 1), (ALL, 1), (ALL, 2)]
    turns = [[run(CASE, settings | shots, FOLDER / f"{k}-{turn}", ranks) for k, (shots, ranks) in enumerate(kinds)]
             for turn in range(rounds)]
    single, serial, parallel = (fastest(list(runs)) for runs in zip(*turns))
    further = (serial["seconds"]["total"] - serial["seconds"]["setup"]
               - serial.shots[0].summary["seconds"]["total"]) / (COUNT - 1)
    return [name, further / (single["seconds"]["stepping"] + single["seconds"]["output"]),
            serial["seconds"]["total"] / parallel["seconds"]["total"],
            max(serial["peak_mib"], parallel["largest_rank"]["peak_mib"]) / single["peak_mib"], further]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2)
    rounds = parser.parse_args().rounds
    prepare()
    print(f"{COUNT} shots on {machine()}.\n")
    print(markdown(["integrator", "a further shot over one run's stepping and output", "two ranks over one",
                    "a rank's peak memory over one run's", "s a shot"],
                   [compare("leapfrog", LEAPFROG, rounds),
                    compare("domain splitting", {"Time/End": 0.5}, rounds)]))


if __name__ == "__main__":
    main()
