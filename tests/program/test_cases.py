import os
from pathlib import Path

import pytest

from harness import ROOT, SQUARE, Run, box, call, case_text, refusal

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
        assert traces_of(Run(typed, env=os.environ | {"LC_ALL": "de_DE.UTF-8"})) == expected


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
    ("include typed.prm", ["limit"]),
    ("#" * 2**25, ["limit"])], ids=range(7))
def test_bad_syntax(typed, words):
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
    assert "Integrator/Overlap is unused" in run.log


def test_paths_start_where_they_are_typed():
    Path("cases").mkdir()
    Path("cases/mine.prm").write_text(case_text(SQUARE | {"Output directory": "results"}))
    assert call("cases/mine.prm").returncode == 0 and Path("cases/results/summary.json").exists()
    assert call("cases/mine.prm", "--set", "Output directory=here").returncode == 0 and Path("here/case.prm").exists()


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


@pytest.mark.parametrize("case", ["prism", "crack", "layered-ground", "room"])
def test_examples_validate_without_warnings(case):
    assert Run(ROOT / f"prm/{case}.prm", "--validate").errors == ""


def test_lone_run_needs_no_folder_that_other_runs_share():
    Path("no folder").touch()
    environment = {name: value for name, value in os.environ.items() if "session_dir" not in name}
    assert Run(SQUARE, env=environment | {"TMPDIR": str(Path("no folder").resolve())})["steps"] == 20
