import math
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, ROOT, SQUARE, Run, call, compare, refusal


def library(name):
    return {"Plugin libraries": BUILD / f"tests/lib{name}.so"}


def test_example_builds_against_a_moved_installation(monkeypatch):
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    subprocess.run(["cmake", "--install", BUILD, "--prefix", "first"], check=True)
    prefix = Path("first").rename("a prefix").resolve()
    assert not any(str(ROOT) in file.read_text() for file in prefix.rglob("*.cmake"))
    shutil.copytree(prefix / "share/splitwave/plugin-example", "mine")
    subprocess.run(["cmake", "-S", "mine", "-B", "mine/build", f"-DCMAKE_PREFIX_PATH={prefix}"], check=True)
    subprocess.run(["cmake", "--build", "mine/build", "--parallel", str(os.cpu_count())], check=True)

    program = prefix / "bin/splitwave"
    assert str(prefix) in subprocess.run(["ldd", program], capture_output=True, text=True).stdout
    impedance = 101325 * math.sqrt(1.4 / (287.05 * 293.15))
    pressure = Run("mine/case.prm", program=program).series()["microphone"][-1]
    assert pressure == pytest.approx(impedance * 0.01, rel=1e-3)
    assert "piston" in call("mine/case.prm", "--list-plugins", program=program).stdout


def test_integrator_from_outside():
    run = Run(SQUARE | library("own_models") | {"Integrator/Model": "coasting", "Initial values/U": 1,
                                                "Initial values/V": 3, "Exact solution/U": "1 + 3*t"})
    assert run["integrator"] == "coasting" and run["error_l2_u"] < 1e-13


def test_solver_from_outside_serves_any_ranks():
    case = SQUARE | library("own_models") | {"Integrator/Model": "crank nicolson"}
    run = Run(case | {"Solver/Model": "jacobi"}, ranks=2)
    assert run["solver"] == "jacobi" and compare(run, Run(case | {"Solver/Model": "direct"}))["relative_energy"] < 1e-11


@pytest.mark.parametrize("name, words", [("missing", "no such file"), ("repeated_name", "repeats the name 'ricker'"),
                                         ("other_version", "built for version 0.0.1")])
def test_bad_libraries(name, words):
    message = refusal(SQUARE | library(name), ranks=2)
    assert words in message and f"lib{name}.so" in message
