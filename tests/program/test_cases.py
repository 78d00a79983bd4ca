import os
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import INTEGRATORS, ROOT, SQUARE, Run, box, call, case_text, distance, refusal

CLEAN = case_text(SQUARE | {"Integrator/Model": "crank nicolson", "Boundaries/left/Model": "absorbing"})


def traces_of(run):
    return (run.directory / "receivers.csv").read_bytes()


def test_resaved_cases_give_the_same_result():
    expected = traces_of(Run(CLEAN.encode()))
    Path("rest.prm").write_text(CLEAN)
    shouted = CLEAN.upper().replace("COS(PI*X)*COS(2*PI*Y)", "cos(pi*x)*cos(2*pi*y)").replace("ON A\n", "ON a\n")
    for typed in [CLEAN.encode("utf-8-sig"), CLEAN.encode("utf-16"), CLEAN.encode("utf-16-be"), shouted.encode(),
                  ("# é\n" + CLEAN).replace("\n", "\r\n").encode("latin-1"), CLEAN.replace(" ", " \t ").encode(),
                  CLEAN.replace("= ", "= \\\n").rstrip().encode(), b"include rest.prm"]:
        assert traces_of(Run(typed)) == expected


def test_decimal_commas_of_the_locale_change_nothing():
    # A locale that is not installed would fall back to C in silence.
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE"], check=True)
    german = os.environ | {"LOCPATH": os.getcwd(), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["locale", "decimal_point"], env=german) == b",\n"

    case = SQUARE | {"Mesh/Cells": "14, 14", "Initial values/V": "0.25*x"}
    plain, local = Run(case, env=os.environ | {"LC_ALL": "C"}), Run(case, env=german)
    assert "2352 unknowns" in local.log and "steps of 0.005" in local.log
    assert local["energy"] == plain["energy"]
    for file in plain.directory.rglob("*"):
        if file.suffix in (".csv", ".pvd", ".vtu"):
            assert (local.directory / file.relative_to(plain.directory)).read_bytes() == file.read_bytes()
    assert traces_of(local) == traces_of(plain)


@pytest.mark.parametrize("settings, words", [
    ({"Time/Stpe": 1}, ["typed.prm:", "Stpe", "Did you mean 'Step'"]),
    ({"Tiem/End": 1}, ["Did you mean 'Time'"]),
    ({"Integrator/Model": "leepfrog"}, ["'leepfrog'", "Did you mean 'leapfrog'"]),
    ({"Time/Overlap": 2}, ["Overlap", "belongs in Integrator"]),
    ({"Materials/Kappa": 2}, ["belongs in Materials/NAME"]),
    ({"Time/Step": "0,005"}, ["Time/Step", "'0,005'", "point"]),
    ({"Time/End": None}, ["Time/End is missing"]),
    ({"Time/Step": "1e-30"}, ["limit"]),
    ({"Materials/default/Kappa": "-1.50"}, ["Kappa", "'-1.50'", "positive"]),
    ({"Materials/default/Speed": 2}, ["either"]),
    ({"Materials/default/Model": "formula", "Materials/default/Kappa": "x - 0.5"}, ["'x - 0.5'", "positive"]),
    ({"Initial values/U": "sin(x"}, ["Initial values/U", "'sin(x'", "parse"]),
    ({"Initial values/V": "1,5*x"}, ["'1,5*x'", "point"]),
    ({"Exact solution/U": "sqrt(x - 2)"}, ["NaN"]),
    ({"Receivers/a/Position": "0,3, 0,4"}, ["2 numbers"]),
    ({"Integrator/Overlap": "two"}, ["Integrator/Overlap", "'two'"]),
    ({"Discretization/Degree": 7}, ["Degree", "'7'", "6"]),
    (box(3, 2) | {"Discretization/Degree": 5}, ["Degree", "4 in 3D"]),
    (box(2, 10**6), ["Mesh/Cells", "limit"]),
    (box(3, 600), ["estimated", "GiB"]),
    ({"Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.6}, ["Thickness", "fill"]),
    ({"Sources/s/Position": "0, 0"}, ["Sources/s/Frequency is missing"])])
def test_bad_values(settings, words):
    message = refusal(SQUARE | settings)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("typed, words", [
    (CLEAN + "subsection Time\nset  end = 2\nend\n", ["set twice", "'2'", "'0.1'"]),
    ("subsection Output\n" + CLEAN, ["typed.prm:1:", "'end'"]),
    (CLEAN + "end\n", ["closes no subsection"]),
    ("Step = 1\n" + CLEAN, ["typed.prm:1:", "'Step = 1'"]),
    ("subsection a\n" * 1000, ["limit"]),
    ("include typed.prm", ["limit of 8", "itself"]),
    ("include empty.prm\n" * 1001, ["typed.prm:1001:", "limit of 1000"]),
    ("#" * 2**25, ["limit"])], ids=range(8))
def test_bad_syntax(typed, words):
    Path("empty.prm").touch()
    message = refusal(typed.encode())
    assert all(word in message for word in words), message


@pytest.mark.parametrize("value", ["sin(", "x > 0.9 && abs(t - 0.05) < 0.01 ? sqrt(-1) : 0"])
def test_one_message_whichever_ranks_fail(value):
    case = SQUARE | {"Sources/f/Model": "formula", "Sources/f/Value": value, "Integrator/Model": "leapfrog",
                     "Partition/Model": "boxes", "Partition/Counts": "3, 1"}
    assert "Sources/f/Value" in refusal(case, ranks=3)


def test_run_that_cannot_fit_is_refused_with_the_estimate():
    def little_memory():
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))

    case = SQUARE | box(3, 25) | {"Discretization/Degree": 4, "Receivers/a/Position": None}
    assert "degree 4 on 93750 cells needs an estimated" in refusal(case, preexec_fn=little_memory)


def test_set_adds_overrides_and_reports_what_is_unused():
    run = Run(SQUARE | {"Integrator/Overlap": 2}, "--set", "integrator/model=leapfrog", "--set", "Time/Step = 0.002",
              "--set", "Receivers/new/Position=0.5, 0.5")
    assert (run["integrator"], run["steps"], list(run.series())) == ("leapfrog", 50, ["t", "a", "new"])
    assert "Integrator/Overlap is unused" in run.log and run.errors == ""


@pytest.mark.parametrize("settings, words", [
    ({"Boundaries/left/Impedance": 2}, ["Boundaries/left/Impedance", "dirichlet (the default)", "Model = absorbing"]),
    ({"Boundaries/left/Value": 1, "Boundaries/left/Frequency": 2}, ["left/Frequency", "Wavelet = ricker"]),
    ({"Absorbing layer/Thickness": 0.2}, ["Absorbing layer/Thickness", "Model = pml"]),
    ({"Mesh/Frequency": 2}, ["Mesh/Frequency", "Model = forest"]),
    ({"Materials/default/Spacing": "1, 1"}, ["default/Spacing", "Model = grid"]),
    ({"Sources/s/Model": "formula", "Sources/s/Value": 1, "Sources/s/Amplitude": 2}, ["s/Amplitude", "Model = point"]),
    ({"Receivers/a/Count": 3}, ["Receivers/a/Count", "Model = line"]),
    ({"Integrator/Model": "leapfrog", "Integrator/Overlap": 2}, ["Integrator/Overlap", "domain splitting"]),
    ({"Partition/Counts": "2, 1"}, ["Partition/Counts", "Model = boxes"]),
    ({"Integrator/Model": "leapfrog", "Solver/Model": "cg"}, ["Solver/Model", "leapfrog solves no system"]),
    ({"Solver/Model": "direct", "Solver/Tolerance": 1e-3}, ["Solver/Tolerance", "does not iterate"]),
    ({"Output/SEG-Y interval": 0.01}, ["Output/SEG-Y interval", "SEG-Y is false"])])
def test_ignored_parameter_gets_a_warning(settings, words):
    warning, = [line for line in Run(SQUARE | settings, "--validate").errors.splitlines() if "is unused" in line]
    assert all(word in warning for word in ["typed.prm:", *words]), warning


@pytest.mark.parametrize("settings", [{"Integrator/Model": "leapfrog"}, {"Solver/Model": "direct"}])
def test_defaults_that_a_run_writes_out_get_no_warning(settings):
    assert Run(Run(SQUARE | settings).directory / "case.prm", "--validate").errors == ""


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_many_sources_add_up(integrator):
    case = SQUARE | {"Initial values/U": 0, "Integrator/Model": integrator, "Solver/Tolerance": 1e-13,
                     "Partition/Model": "boxes", "Partition/Counts": "2, 1"}
    points = [{f"Sources/s{k}/Position": f"{x}, {y}", f"Sources/s{k}/Wavelet": "formula",
               f"Sources/s{k}/Signal": f"sin({k + 1}*t)"}
              for k, (x, y) in enumerate(np.random.default_rng(0).uniform(0.2, 0.6, (9, 2)))]
    wall = {"Boundaries/left/Model": "neumann", "Boundaries/left/Value": "t*y"}
    front = {"Sources/f/Model": "formula", "Sources/f/Value": "x < 10*t ? 1 : 0"}

    def trace(parts, ranks=1):
        return Run(case | {key: value for part in parts for key, value in part.items()}, ranks=ranks).series()["a"]

    first = trace(points[:5])
    assert distance(trace([*points, wall]), first + trace([*points[5:], wall])) < 1e-10
    assert distance(trace([*points, front], ranks=2), first + trace([*points[5:], front])) < 1e-10


def test_paths_start_where_they_are_typed():
    Path("cases").mkdir()
    Path("cases/mine.prm").write_text(case_text(SQUARE | {"Output directory": "results"}))
    assert call("cases/mine.prm").returncode == 0 and Path("cases/results/summary.json").exists()
    assert call("cases/mine.prm", "--set", "Output directory=here").returncode == 0 and Path("here/case.prm").exists()


@pytest.mark.parametrize("home", ["~", "$HOME"])
def test_paths_may_start_at_home(home):
    Path("me").mkdir()
    Path("me/rest.prm").write_text(CLEAN)
    Path("me/pulse.txt").write_text("0 0\n0.05 1\n0.1 0\n")
    Path("mine.prm").write_text(f"include {home}/rest.prm\n" + case_text({
        "Output directory": f"{home}/results", "Sources/s/Position": "0.5, 0.5", "Sources/s/Wavelet": "file",
        "Sources/s/File": f"{home}/pulse.txt"}))
    environment = os.environ | {"HOME": str(Path("me").resolve())}
    for folder, arguments in ("results", []), ("other", [f"--output={home}/other"]):
        assert call("mine.prm", *arguments, env=environment).returncode == 0
        assert Path("me", folder, "summary.json").exists() and not Path(home).exists()
    missing = refusal(SQUARE | {"Plugin libraries": f"{home}/libmine.so"}, env=environment)
    assert str(Path("me/libmine.so").resolve()) in missing


def test_paths_that_only_look_like_home():
    Path("~").mkdir()
    Path("~/only here.prm").write_text(CLEAN)
    Path("~draft.prm").write_text("include ~/only here.prm")
    assert Run(b"include ~draft.prm")["steps"] == 20
    assert "no variable" in call("typed.prm", "--output", "$SCRATCH/run", "--validate").stderr


def test_validate_prints_the_plan_and_writes_nothing():
    run = Run(SQUARE, "--validate")
    assert all(words in run.log for words in ("72 triangles", "432 unknowns", "20 steps", "MiB"))
    assert not run.directory.exists()
    assert Run(SQUARE, "--quiet").log == ""


@pytest.mark.parametrize("arguments", [[], ["--nonsense"], ["missing.prm"], ["compare", "a"], ["compare", "a", "b"]])
def test_bad_command_lines(arguments):
    done = call(*arguments)
    assert done.returncode == 2 and done.stderr.count("\n") == 1


def test_parameter_reference_is_current():
    assert call("--parameter-reference").stdout == (ROOT / "doc/parameters.md").read_text(), \
        "Renew it with: build/splitwave --parameter-reference > doc/parameters.md"


def test_lone_run_needs_no_folder_that_other_runs_share():
    Path("no folder").touch()
    environment = {name: value for name, value in os.environ.items() if "session_dir" not in name}
    assert Run(SQUARE, env=environment | {"TMPDIR": str(Path("no folder").resolve())})["steps"] == 20
    shared = Path("temporary", f"ompi.{socket.gethostname().split('.')[0]}.{os.geteuid()}").resolve()
    shared.parent.mkdir()
    shared.touch()
    assert Run(SQUARE, env=environment | {"TMPDIR": str(shared.parent)})["steps"] == 20
    assert list(shared.parent.iterdir()) == [shared]
