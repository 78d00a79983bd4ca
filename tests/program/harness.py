"""Runs the program as a user does. A case is a dictionary from paths, as for --set, to values."""
import csv
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
TESTS = ROOT / "tests"
BUILD = Path(os.environ.get("SPLITWAVE_BUILD", ROOT / "build"))
PROGRAM = BUILD / "splitwave"
INTEGRATORS = ["leapfrog", "crank nicolson", "domain splitting"]

SQUARE = {"Mesh/Model": "box", "Mesh/Upper": "1, 1", "Mesh/Cells": "6, 6", "Materials/default/Kappa": 1,
          "Initial values/U": "cos(pi*x)*cos(2*pi*y)", "Receivers/a/Position": "0.31, 0.43",
          "Time/End": 0.1, "Time/Step": 0.005}

# Degree 2 holds this solution exactly on any valid mesh.
PATCH = {"Materials/default/Kappa": 1, "Boundaries/default/Model": "dirichlet",
         "Boundaries/default/Value": "x^2 + y^2 + 2*t^2", "Initial values/U": "x^2 + y^2",
         "Exact solution/U": "x^2 + y^2 + 2*t^2", "Time/End": 0.05, "Time/Step": 0.01,
         "Integrator/Model": "crank nicolson", "Solver/Tolerance": 1e-12}


def case_text(case):
    lines = []
    for path, value in case.items():
        *sections, name = path.split("/")
        if value is not None:
            lines += [f"subsection {section}" for section in sections] + [f"set {name} = {value}"]
            lines += ["end"] * len(sections)
    return "\n".join(lines) + "\n"


def launch(ranks, program=PROGRAM):
    if ranks == 1:
        return [str(program)]
    return ["mpirun", "--oversubscribe", "-n", str(ranks), *["--allow-run-as-root"] * (os.geteuid() == 0), str(program)]


def call(*arguments, ranks=1, program=PROGRAM, **options):
    return subprocess.run(launch(ranks, program) + [str(word) for word in arguments], capture_output=True, text=True,
                          errors="replace", stdin=subprocess.DEVNULL, timeout=600, **options)


class Run:
    count = 0

    def __init__(self, case, *arguments, ranks=1, status=0, output=None, **options):
        Run.count += 1
        self.directory = Path(output or f"run{Run.count}")
        if isinstance(case, dict):
            case = case_text(case).encode()
        if isinstance(case, bytes):
            Path("typed.prm").write_bytes(case)
            case = "typed.prm"
        done = call(case, "--output", self.directory, *arguments, ranks=ranks, **options)
        self.log = done.stdout
        self.errors = done.stderr.replace("---\n\0", "---\n")  # Open MPI 5 ends a framed notice with a NUL.
        assert done.returncode == status, self.log + self.errors

    def __getitem__(self, key):
        return json.loads((self.directory / "summary.json").read_text())[key]

    def series(self, name="receivers.csv"):
        with open(self.directory / name, newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        return dict(zip(names, np.array(rows, dtype=float).T))


def refusal(case, *arguments, status=2, **options):
    """The one message with which the program turns a case down."""
    errors = Run(case, *arguments, status=status, **options).errors
    messages = [line for line in errors.splitlines() if line.startswith("splitwave: ")]
    assert len(messages) == 1, errors
    return messages[0]


def needs_segyio():
    return pytest.importorskip("segyio", reason="segyio, the independent reader of SEG-Y, is not installed")


def compare(run, reference):
    done = call("compare", run.directory, reference.directory)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def distance(found, expected):
    return np.linalg.norm(np.subtract(found, expected)) / np.linalg.norm(expected)


def box(dim, cells):
    return {"Mesh/Model": "box", "Mesh/Upper": ", ".join(["1"] * dim), "Mesh/Cells": ", ".join([str(cells)] * dim)}


def ricker(t, frequency):
    q = (np.pi * frequency * (t - 1.2 / frequency)) ** 2
    return (1 - 2 * q) * np.exp(-q)
