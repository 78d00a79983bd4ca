"""Many shots in one run."""
import json
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from harness import INTEGRATORS, PROGRAM, ROOT, Run, box, distance, refusal
from jobs import start, wait_until

MODEL = box(2, 10) | {
    "Materials/default/Speed": 1, "Absorbing layer/Model": "pml", "Absorbing layer/Sides": "left",
    "Absorbing layer/Thickness": 0.2, "Boundaries/right/Model": "absorbing", "Sources/s/Frequency": 1.5,
    "Receivers/fixed/Position": "0.8, 0.3", "Receivers/cable/Model": "line", "Receivers/cable/From": "0.1, 0.9",
    "Receivers/cable/To": "0.25, 0.9", "Receivers/cable/Follows source": "true", "Partition/Subdomains": 2,
    "Time/End": 1.8, "Time/Step": 0.006, "Output/Snapshots": 0, "Integrator/Model": "leapfrog"}
SURVEY = MODEL | {"Shots/Model": "line", "Shots/From": "0.3, 0.75", "Shots/To": "0.7, 0.55", "Shots/Count": 3}
POSITIONS = [(0.3, 0.75), (0.5, 0.65), (0.7, 0.55)]


def gather(folder):
    return np.loadtxt(Path(folder, "receivers.csv"), delimiter=",", skiprows=1)[:, 1:]


def alone(case, x, y):
    """The same shot, with nothing that surveys add."""
    return {key: value for key, value in case.items() if not key.startswith("Shots")} | {
        "Sources/s/Position": f"{x}, {y}", "Receivers/cable/Follows source": None,
        "Receivers/cable/From": f"{x + 0.1}, 0.9", "Receivers/cable/To": f"{x + 0.25}, 0.9"}


@pytest.mark.parametrize("more, ranks", [*(({"Integrator/Model": name}, 1) for name in INTEGRATORS),
                                         ({"Time/Dispersion": "remove"}, 2),
                                         ({"Integrator/Model": "domain splitting", "Shots/Ranks per shot": 2}, 4)])
def test_each_shot_equals_a_run_of_its_own(more, ranks):
    survey = Run(SURVEY | more, ranks=ranks)
    assert survey["shots"] == 3 and survey["groups"] == min(ranks, 2) and survey.errors == ""
    assert "3 of 3 done" in survey.log
    own = Run(alone(SURVEY | more, *POSITIONS[2]), ranks=more.get("Shots/Ranks per shot", 1))
    assert distance(gather(survey.directory / "shot-0003"), gather(own.directory)) < 1e-8
    assert sorted(os.listdir(survey.directory / "shot-0003")) == sorted(os.listdir(own.directory))


@pytest.mark.parametrize("integrator, cells, groups", [
    ("domain splitting", 15, 2), ("domain splitting", 19, 1), ("crank nicolson", 20, 1), ("leapfrog", 20, 2)])
def test_ranks_share_a_shot_that_does_not_fit_on_one(integrator, cells, groups):
    case = box(3, cells) | {"Discretization/Degree": 4, "Materials/default/Speed": 1, "Sources/s/Frequency": 1,
                            "Time/End": 2, "Integrator/Model": integrator, "Shots/Model": "line",
                            "Shots/From": "0.3, 0.5, 0.5", "Shots/To": "0.7, 0.5, 0.5"}
    plan = Run(case, "--validate", ranks=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (3 << 30,) * 2))
    assert f"2, {groups} at a time" in plan.log


def test_depth_applies_to_a_table_of_shots_and_to_the_line_that_follows():
    Path("shots.csv").write_text("x,y\n0.3,0\n0.6,0\n")
    hill = MODEL | {"Mesh/Surface": "1 + x/2"}
    survey = Run(hill | {"Shots/Model": "file", "Shots/File": "shots.csv", "Sources/s/Depth": 0.4,
                         "Receivers/cable/Depth": 0.1})
    own = Run(alone(hill, 0.6, 0.9) | {"Receivers/cable/From": "0.7, 1.25", "Receivers/cable/To": "0.85, 1.325"})
    assert distance(gather(survey.directory / "shot-0002"), gather(own.directory)) < 1e-8


def test_case_of_a_shot_repeats_it():
    shot = Run(SURVEY).directory / "shot-0002"
    assert np.array_equal(gather(Run(shot / "case.prm").directory), gather(shot))


def test_segy_of_the_whole_survey():
    segyio = pytest.importorskip("segyio")
    scaled = {"Mesh/Upper": "1000, 1000", "Materials/default/Speed": 1000, "Absorbing layer/Thickness": 200,
              "Receivers/fixed/Position": "800, 300", "Receivers/cable/From": "100, 900", "Shots/From": "300, 750",
              "Receivers/cable/To": "250, 900", "Shots/To": "700, 550", "Output/SEG-Y": "true"}
    survey = Run(SURVEY | scaled, ranks=2)
    with segyio.open(survey.directory / "receivers.sgy", ignore_geometry=True) as file:
        def field(name):
            return file.attributes(getattr(segyio.TraceField, name))[:]

        scalar = field("SourceGroupScalar")
        unit = np.where(scalar < 0, -1 / scalar, scalar)
        assert list(field("FieldRecord")) == [1, 1, 1, 2, 2, 2, 3, 3, 3]
        assert field("SourceX") * unit == pytest.approx(np.repeat([300, 500, 700], 3))
        assert field("GroupX") * unit == pytest.approx([800, 400, 550, 800, 600, 750, 800, 800, 950])
        assert list(field("offset")) == [500, 100, 250, 300, 100, 250, 100, 100, 250]
        assert distance(file.trace[7], gather(survey.directory / "shot-0003")[:, 1]) < 1e-6


@pytest.mark.parametrize("row, culprit", [("1,5;0,5", "1.5"), ("0,9;0,5", "cable")])
def test_bad_position_is_found_before_the_first_step(row, culprit):
    Path("shots.csv").write_text(f"\ufeffLine 7\n\nX;Y\n0,3;0,5\n0,4;0,5\n;\n{row}\n")
    message = refusal(MODEL | {"Shots/Model": "file", "Shots/File": "shots.csv"}, ranks=2, output="out")
    assert "shots.csv, row 7 (shot 3)" in message and culprit in message
    assert not list(Path("out").glob("shot-*"))


def test_shot_in_the_layer_gets_a_warning():
    errors = Run(SURVEY | {"Shots/From": "0.7, 0.75", "Shots/To": "0.1, 0.55"}, "--validate", ranks=2).errors
    assert errors.count("Warning") == 1 and "shot 3" in errors and "layer" in errors


@pytest.mark.parametrize("change, words", [({"Sources/s/Frequency": None}, "there is none"),
                                           ({"Sources/other/Frequency": 1}, "all but that one"),
                                           ({"Shots/Count": 10000}, "9999")])
def test_refusals(change, words):
    assert words in refusal(SURVEY | change)


@pytest.mark.parametrize("integrator", ["leapfrog", "domain splitting"])
def test_stopped_survey_resumes_on_other_ranks(integrator):
    case = SURVEY | {"Integrator/Model": integrator, "Solver/Tolerance": 1e-12 if integrator != "leapfrog" else None,
                     "Time/End": 60 if integrator == "leapfrog" else 6, "Shots/Count": 4}
    job = start(case)
    wait_until(job, Path("out/shot-0002/energy.csv").exists)
    job.send_signal(signal.SIGTERM)
    assert job.wait() == 1 and "--resume" in job.stderr.read()
    assert "unfinished survey" in refusal(case, output="out")
    assert "different problem" in refusal(case | {"Materials/default/Speed": 0.9}, "--resume", output="out")

    written = Path("out/shot-0001/summary.json").stat().st_mtime_ns
    assert Run(case, "--resume", ranks=2, output="out")["shots_fired"] < 4
    assert Path("out/shot-0001/summary.json").stat().st_mtime_ns == written
    whole = Run(case, ranks=2)
    for name in ["shot-0002", "shot-0003", "shot-0004"]:
        assert distance(gather(Path("out", name)), gather(whole.directory / name)) < 1e-8


def test_survey_can_be_extended_and_replaced():
    Run(SURVEY | {"Time/End": 1.2}, output="out")
    assert Run(SURVEY, "--resume", output="out")["shots_fired"] == 3
    assert distance(gather("out/shot-0003"), gather(Run(alone(SURVEY, *POSITIONS[2])).directory)) < 1e-8
    Run(SURVEY | {"Shots/Count": 2}, output="out")
    assert sorted(path.name for path in Path("out").glob("shot-*")) == ["shot-0001", "shot-0002"]


def test_cookbook():
    code = re.search(r"```python\n(.*?)```", (ROOT / "doc/cookbooks/survey.md").read_text(), re.S)[1]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "contrib/python"), "SPLITWAVE_PROGRAM": str(PROGRAM)}
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", code], env=environment, check=True)
    assert len(code.splitlines()) <= 24 and Path("gathers.png").stat().st_size > 10_000

    # The direct wave crosses the 600 m between the first and the 25th receiver at the speed of water.
    shot = Path("output/survey/shot-0001")
    first, far = (abs(gather(shot)[:, column]).argmax() for column in (0, 24))
    step = json.loads((shot / "summary.json").read_text())["time_step"]
    assert (far - first) * step == pytest.approx(600 / 1500, rel=0.05)
