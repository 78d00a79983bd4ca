"""The Python package, from the checkout."""
import json
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

from harness import PROGRAM, ROOT, SQUARE, Run, call, case_text, refusal

sys.path.insert(0, str(ROOT / "contrib/python"))
import splitwave  # noqa: E402

# From rest, a uniform force f gives u = f t^2 / 2.
PUSHED = SQUARE | {"Initial values/U": 0, "Integrator/Model": "leapfrog", "Sources/s/Model": "formula",
                   "Sources/s/Value": 1}
LINE = {"Receivers/r": {"Model": "line", "From": (0, 0.5), "To": (1, 0.5), "Count": 10}}


@pytest.fixture(autouse=True)
def built_program(monkeypatch):
    monkeypatch.setenv("SPLITWAVE_PROGRAM", str(PROGRAM))


@pytest.mark.parametrize("ranks", [1, 2])
def test_settings_change_a_case_file(ranks, capsys):
    Path("-case.prm").write_text(case_text(PUSHED))
    result = splitwave.run("-case.prm", {"Time": {"End": np.float64(0.2)}, "Sources/s/Value": 3, "Output/SEG-Y": True,
                                         "Receivers/b/Position": np.array([0.5, 0.25]), "Time/Step": None}, ranks)
    assert result.directory == Path("output/-case").absolute() and result.file("receivers.sgy").exists()
    assert result.times == pytest.approx(np.linspace(0, 0.2, 41))
    assert list(result.traces) == ["a", "b"] and result.traces["b"] == pytest.approx(1.5 * result.times**2)
    assert result.gather.shape == (41, 2) and result.energy.values[-1, 0] == result.summary["energy"]
    assert result.summary["ranks"] == ranks and result.shots == [result]
    assert "40 steps" in capsys.readouterr().out


def test_directory_that_the_case_names():
    Path("case.prm").write_text(case_text(SQUARE | {"Output directory": "v1. my results."}))
    assert splitwave.run(Path("case.prm")).directory == Path("v1. my results.").absolute()


def test_result_outlasts_the_next_run_in_its_directory(capsys):
    first, second = (splitwave.run(PUSHED, {"Sources/s/Value": force}, progress=False) for force in (1, 2))
    assert first.directory == second.directory and capsys.readouterr().out == ""
    assert [first.traces["a"][-1], second.traces["a"][-1]] == pytest.approx([0.005, 0.01])
    with pytest.raises(splitwave.Error, match="no longer holds"):
        splitwave.compare(first, second)
    third = splitwave.run(settings=PUSHED, output="third")
    assert splitwave.compare(second, third)["relative_l2_u"] == pytest.approx(1)


@pytest.mark.parametrize("ranks", [1, 2])
def test_text_stays_text(ranks):
    names = ["$(touch made); `x` *", '-a,"b"', "Mikrofon ü #1", "_$^$"]
    result = splitwave.run(SQUARE | {f"Receivers/{name}/Position": (0.5, 0.5) for name in names}, ranks=ranks,
                           output="a b; touch made ")
    assert list(result.traces) == ["a", *names]
    assert [path.name for path in Path().iterdir()] == ["a b; touch made "]
    assert [label.get_text() for label in result.plot_traces().axes[0].get_legend().get_texts()] == ["a", *names]


def test_array_as_grid():
    x, y = np.meshgrid(np.linspace(0, 1, 3), np.linspace(0, 1, 5), indexing="ij")
    grid = {"Model": "grid", "File": np.asfortranarray(1 + x + 2 * y), "Spacing": (0.5, 0.25),
            "Density file": np.full((3, 5), 2)}
    case = SQUARE | {"Materials/default/Kappa": None, "Time/Step": 0.001}
    result = splitwave.run(case, {"Materials/default": grid})
    typed = Run(case | {"Materials/default/Model": "formula", "Materials/default/Speed": "1 + x + 2*y",
                        "Materials/default/Density": 2})
    assert result.traces["a"] == pytest.approx(typed.series()["a"], abs=1e-6)
    assert result.summary["energy"] == pytest.approx(typed["energy"], rel=1e-6)
    assert splitwave.run(result.directory / "case.prm", output="again").traces["a"][-1] == result.traces["a"][-1]


@pytest.mark.filterwarnings("ignore::splitwave.SplitwaveWarning")
def test_arrays_as_wavelets():
    times = np.linspace(0, 1, 11)
    forms = [{"File": (times, times * 0 + 2)}, {"File": [[0, 2], [1, 2]]}, {"File": np.full(11, 2), "Interval": 0.1}]
    for form in forms:
        result = splitwave.run(PUSHED, {"Sources/s": {"Wavelet": "file"} | form})
        assert result.traces["a"] == pytest.approx(result.times**2)
    assert len(list((result.directory / "arrays").iterdir())) == 1


@pytest.mark.parametrize("settings, kind, words", [
    ({"Time/End": 1j}, TypeError, "Time/End"),
    ({"Sources/s/File": np.ones(3) * 1j}, TypeError, "real numbers"),
    ({"Sources/s/File": (np.ones(3), np.ones(4))}, splitwave.InputError, "differ in length"),
    ({"Shots/File": np.ones((2, 5))}, splitwave.InputError, r"shape \(2, 5\)"),
    ({"Time/End=1": 2}, splitwave.InputError, "cannot hold"),
    ({"Materials/default": {"Model": "grid", "Spacing": (1, 1), "File": np.ma.masked_equal([[1, 1], [1, 5]], 5)}},
     splitwave.InputError, "materials-default-file")])
def test_bad_values(settings, kind, words):
    with pytest.raises(kind, match=words):
        splitwave.run(SQUARE, settings)


@pytest.mark.parametrize("ranks", [1, 2])
def test_bad_case_raises_the_programs_message(ranks):
    Path("case.prm").write_text(case_text(SQUARE | {"Time/Ennd": 1}))
    with pytest.raises(splitwave.InputError) as raised:
        splitwave.run("case.prm", ranks=ranks)
    assert f"splitwave: {raised.value}" == refusal(Path("case.prm").absolute())


@pytest.mark.filterwarnings("ignore::splitwave.SplitwaveWarning")
def test_other_failures(monkeypatch):
    with pytest.raises(splitwave.ComputationError):
        splitwave.run(SQUARE, {"Integrator/Model": "leapfrog", "Time/Step": 0.1, "Time/End": 50})
    with pytest.raises(splitwave.InputError, match="^the settings: there is no material"):
        splitwave.validate(SQUARE | {"Materials/default/Kappa": None})
    with pytest.raises(splitwave.InputError, match="1 or more"):
        splitwave.run(SQUARE, ranks=0)
    with pytest.raises(splitwave.InputError, match="not a run's output directory"):
        splitwave.load(".")
    monkeypatch.setenv("SPLITWAVE_PROGRAM", "missing/splitwave")
    with pytest.raises(splitwave.Error, match="missing/splitwave was not found"):
        splitwave.run(SQUARE)


def test_message_after_a_notice_of_the_launcher():
    # Open MPI 5 prints this way when one rank fails alone, in either order.
    notice = "import sys; sys.stderr.write('-' * 74 + '\\nMPI_ABORT\\n' + '-' * 74 + '\\n\\0'); sys.stderr.flush()"
    launcher = [sys.executable, "-c", notice + "; import os; os.execv(sys.argv[3], sys.argv[3:])"]
    with pytest.raises(splitwave.InputError, match="^the settings: there is no material"):
        splitwave.run(SQUARE | {"Materials/default/Kappa": None}, launcher=launcher)


def test_warnings_become_pythons():
    with pytest.warns(splitwave.SplitwaveWarning, match="SEG-Y interval") as caught:
        splitwave.run(SQUARE, {"Output/SEG-Y interval": 0.01}, ranks=2)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "20 steps" in splitwave.validate(SQUARE)


def test_unfinished_run_loses_only_its_broken_row():
    run = Run(SQUARE)
    whole = run.series()["a"]
    (run.directory / "summary.json").unlink()
    (run.directory / "receivers.csv").write_bytes((run.directory / "receivers.csv").read_bytes()[:-5])
    with pytest.warns(splitwave.SplitwaveWarning, match="not finished"):
        result = splitwave.load(run.directory)
    assert not result.is_finished and list(result.traces["a"]) == list(whole[:-1])
    (run.directory / "receivers.csv").rename(run.directory / "receivers-raw.csv")
    with pytest.raises(splitwave.InputError, match="resume it"):
        splitwave.load(run.directory)


def test_survey_and_its_gathers(monkeypatch):
    for force in (1, 2, 3):
        splitwave.run(PUSHED | LINE, {"Sources/s/Value": force}, output=f"survey/shot-{force:04}")
    shutil.copytree("survey/shot-0001", "survey/shot-0004")  # Left by a longer survey.
    Path("survey/summary.json").write_text(json.dumps({"shots": 3}))
    survey = splitwave.load("survey")
    assert [shot.traces["r_9"][-1] for shot in survey.shots] == pytest.approx([0.005, 0.01, 0.015])
    assert survey.summary["shots"] == 3 and survey.times[-1] == 0.1
    with pytest.raises(splitwave.Error, match="one of `shots`"):
        survey.traces
    panels = survey.plot_gathers(most=2).axes
    assert [axes.get_title() for axes in panels] == ["shot-0001", "shot-0003"]
    assert np.array_equal(panels[1].images[0].get_array(), survey.shots[2].gather)
    subprocess.run([sys.executable, ROOT / "contrib/plot.py", "survey"], check=True)
    assert Path("survey/gathers.png").stat().st_size > 5000

    monkeypatch.setattr(splitwave.results, "MOST_BYTES_AT_ONCE", 0)
    large = splitwave.load("survey")
    splitwave.run(PUSHED, output="survey/shot-0002")
    assert large.shots[2].traces["a"][-1] == pytest.approx(0.015)
    with pytest.raises(splitwave.Error, match="no longer holds"):
        large.shots[1].traces


def test_version_is_the_programs():
    assert f'version = "{call("--version").stdout.split()[1]}"' in (ROOT / "contrib/python/pyproject.toml").read_text()


def test_array_as_receivers():
    points = np.array([[0.125, 0.5], [1 / 3, 0.25]])
    result = splitwave.run(SQUARE, {"Initial values/U": "x + 10*y", "Receivers/r": {"Model": "file", "File": points}})
    assert result.gather[0, 1:] == pytest.approx(points @ [1, 10], rel=1e-12)


def test_picture_of_a_box_has_no_holes():
    from splitwave import fields

    run = Run(SQUARE | {"Mesh/Upper": "12, 3", "Mesh/Cells": "40, 10", "Discretization/Degree": 5, "Time/End": 0.005,
                        "Integrator/Model": "leapfrog", "Time/Step": "auto", "Output/Snapshots": 1})
    sampled, _ = fields.sample(fields.read_grid(run.directory / "solution-00001.vtu"))
    assert np.isfinite(sampled["u"]).all()
