import math
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, ROOT, SQUARE, Run, box, call, case_text, compare, refusal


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


# From rest, a uniform force f gives u = f t^2 / 2.
PUSHED = SQUARE | {"Initial values/U": 0, "Integrator/Model": "leapfrog"}
DIGITS = PUSHED | library("own_names") | {"Sources/s/Model": "digits", "Sources/s/Even": 0}


def force_in(run):
    return pytest.approx(run.series()["a"][-1] / (0.1**2 / 2), rel=1e-9)


def test_parameters_as_deal_ii_has_them():
    typed = case_text(DIGITS | {"Sources/s/c_0": 1, "Sources/s/k": 2, "Sources/s/K": 3, "Sources/s/Even": 6,
                                "Sources/s/pores/value/value": 5})
    typed += "subsection Sources\nsubsection s\nsubsection Pores\nset Max. size in m/s = 4\nend\nend\nend"
    run = Run(typed.encode())
    assert force_in(run) == 654321 and run.errors == ""
    assert force_in(Run(run.directory / "case.prm")) == 654321
    changes = ["Sources/s/Pores/Max. size in m/s=9", "sources/S/PORES/value/value=8", "Sources/s/K=7"]
    assert force_in(Run(typed.encode(), *[f"--set={change}" for change in changes])) == 689721
    assert "Pores/value/value" in refusal(typed.encode(), "--resume", f"--set={changes[1]}", output=run.directory)
    assert "Pores/Max. size in m/s (0)" in call("typed.prm", "--list-plugins").stdout


def test_parameter_of_one_dimension_and_file_at_home():
    Path("home").mkdir()
    Path("home/digit").write_text("8")
    case = DIGITS | box(3, 1) | {"Receivers/a/Position": "0.1, 0.2, 0.3", "Sources/s/Height": 7,
                                 "Sources/s/Table": "~/digit"}
    assert force_in(Run(case, env=os.environ | {"HOME": str(Path("home").resolve())})) == 87000000


def test_deprecated_alias_and_required_parameter_warn():
    run = Run(DIGITS | {"Sources/s/old name": 4, "Sources/s/Even": None})
    assert force_in(run) == 4
    assert "deprecated name of Sources/s/c_0" in run.errors and "Sources/s/Even has to be set" in run.errors


@pytest.mark.parametrize("settings, words", [
    ({"Even": 3}, "Sources/s/Even = '3': That is odd."),
    ({"c_0": 1, "Old name": 2}, "set twice"),
    ({"Pores/value/value": "many"}, "Sources/s/Pores/value/value = 'many': expected [Integer"),
    ({"Pores/value/valeu": 1}, "Did you mean 'Pores/value/value'"),
    ({"Holes/Size": 1}, "cannot hold the subsection 'Holes'")])
def test_bad_values_of_a_plugin(settings, words):
    assert words in refusal(DIGITS | {f"Sources/s/{name}": value for name, value in settings.items()})


def test_names_of_a_plugin_win():
    Path("ones.txt").write_text("0 1\n1 1\n")
    case = PUSHED | library("own_names") | {"Sources/s/Model": "formula", "Sources/s/Delay": 3, "Sources/s/Interval": 4}
    run = Run(case | {"Sources/s/Wavelet": "file", "Sources/s/File": "ones.txt"})
    assert force_in(run) == 7 and "not the built-in one" in run.log
    assert force_in(Run(run.directory / "case.prm")) == 7


def test_plugin_shares_its_delay_with_a_pulse():
    case = PUSHED | library("own_names") | {"Sources/s/Model": "formula", "Sources/s/Delay": 3}
    assert force_in(Run(case | {"Sources/s/Wavelet": "gaussian", "Sources/s/Frequency": 1e-7})) == 3


def test_class_named_like_a_built_in_runs_its_own_code_or_none():
    case = PUSHED | {"Sources/s/Model": "formula", "Sources/s/Value": 1}
    assert force_in(Run(case | library("same_class") | {"Sources/s/Wavelet": "two"})) == 2
    assert force_in(Run(case | library("same_class_by_hand"))) == 1
    assert "class splitwave::Ricker has" in refusal(case | library("same_class_by_hand") | {"Sources/s/Wavelet": "two"})


@pytest.mark.parametrize("name, words", [("missing", "no such file"), ("repeated_name", "repeats the name 'Silence'"),
                                         ("other_version", "built for version 0.1.0")])
def test_bad_libraries(name, words):
    message = refusal(SQUARE | library(name), ranks=2)
    assert words in message and f"lib{name}.so" in message
