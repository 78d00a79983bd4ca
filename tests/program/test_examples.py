"""Each case in prm/ gives a known figure, at a size that runs in seconds, and none gets a warning."""
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, Run, distance
from model.case import numbers, read_case, receivers
from model.closed_forms import point_source_in_plane
from model.problem import Problem
from model.run import run as run_model


def run_quietly(case, settings, *arguments):
    run = Run(case, *[f"--set={name}={value}" for name, value in settings.items()], *arguments)
    assert run.errors == ""
    return run


def assert_as_in_model(case, settings, tolerance, in_model={}, keys=("cells", "l2_norm_u", "energy")):
    """The model takes the step that the program chose, and `in_model` for what else it lacks."""
    run = run_quietly(case, settings | {"Output/Snapshots": 0})
    expected = run_model(Problem(read_case(case, settings | {"Time/Step": run["time_step"]} | in_model)))
    traces = run.series()
    assert distance([traces[name] for name in expected.traces], list(expected.traces.values())) < tolerance
    for key in keys:
        assert run[key] == pytest.approx(expected.summary[key], rel=tolerance), key


def meshed(script, **constants):
    """The settings for the program, and the same mesh for the model."""
    options = [word for name, value in constants.items() for word in ("-setnumber", name, str(value))]
    subprocess.run(["gmsh", "-2", *options, script, "-o", "same.msh"], check=True, capture_output=True)
    return ({"Mesh/Numbers": ", ".join(f"{name}: {value}" for name, value in constants.items())},
            {"Mesh/File": Path("same.msh").resolve()})


def prism(case):
    coarser, same_mesh = meshed(case.with_suffix(".geo"), h=0.2)
    settings = {"Boundaries/inflow/Signal": "sin(4*t)", "Time/Step": 0.02, "Partition/Model": "boxes",
                "Partition/Counts": "3, 1"}
    assert_as_in_model(case, coarser | settings, 1e-4, same_mesh)


def crack(case):
    """The model cannot choose subdomains, but with an overlap of 4 splitting is all but Crank-Nicolson."""
    coarser, same_mesh = meshed(case.with_suffix(".geo"), h=0.2, gap=0.002)
    assert_as_in_model(case, coarser, 1e-4, same_mesh | {"Integrator/Model": "crank nicolson"})


def room(case):
    assert_as_in_model(case, {"Mesh/Cells": "5, 4, 3", "Sources/speaker/Frequency": 65}, 1e-8)


def studio(case):
    """Far below its first mode a room is a spring that leaks through its walls. A flat sheet gives a real impedance."""
    volume, areas = 50.475, {"floor": 17.685, "ceiling": 17.773, "panelling": 26.938, "plasterboard": 21.538}
    impedances = {"floor": 45, "ceiling": 12, "panelling": 20, "plasterboard": 30}
    paris = {name: 8 / z * (1 + 1 / (1 + z) - 2 / z * np.log(1 + z)) for name, z in impedances.items()}
    sheets = {f"Boundaries/{name}/Coefficients": ", ".join([str(value)] * 4) for name, value in paris.items()}
    run = run_quietly(case, sheets | {"Mesh/Numbers": "h: 3", "Discretization/Degree": 3, "Time/End": 0.8,
                                      "Sources/speaker/Frequency": 12, "Output/Room acoustics": "false"})
    response = run.series("frequency-response.csv")
    is_low = response["frequency"] < 5
    s = 2j * np.pi * response["frequency"][is_low]
    leak = sum(areas[name] / z for name, z in impedances.items()) / 343
    assert distance(10 ** (response["desk"][is_low] / 20), abs(1.2 / (s * (s * volume / 343**2 + leak)))) < 0.02
    assert run["wav_files"] == ["desk.wav", "sofa.wav"]


def layered_ground(case):
    """The model has no layer. Its ground goes on to the left, so that no echo of a side is back in time."""
    settings = {"Mesh/Cells": "40, 20", "Discretization/Degree": 3, "Sources/shot/Frequency": 6, "Time/End": 0.8}
    wider = {"Absorbing layer/Model": "none", "Mesh/Lower": "-360, -1200", "Mesh/Cells": "46, 20"}
    assert_as_in_model(case, settings, 1e-3, wider, keys=())


def hills(case):
    """The model has no layer, and no echo of a side is back in time."""
    settings = {"Mesh/Cells": "24, 9", "Discretization/Degree": 4, "Sources/shot/Frequency": 5, "Time/End": 0.6}
    assert_as_in_model(case, settings, 1e-3, {"Absorbing layer/Model": "none"}, keys=("cells", "measure"))


def marmousi_stand_in():
    """2 km/s down to 900 m, and 4 km/s below."""
    np.tile(np.where(7.5 * np.arange(401) <= 900, 2, 4), (1601, 1)).astype("<f4").tofile("two layers.f32")
    return {"Materials/default/File": Path("two layers.f32").resolve()}


def marmousi(case):
    """Until the echo from below, there is the shot less its image in the surface. No mesh resolves the near field."""
    settings = {"Mesh/Cells per wavelength": 5, "Discretization/Degree": 4, "Time/End": 0.85, "Output/Snapshots": 0}
    traces = run_quietly(case, marmousi_stand_in() | settings).series()
    typed = read_case(case)
    shot = typed["Sources"]["shot"]
    source = numbers(shot["Position"])
    far = {name: x for name, x in receivers(typed).items() if 300 < abs(x[0] - source[0]) < 1000}

    def wave(x):
        return point_source_in_plane(shot, np.linalg.norm(x - source), traces["t"], speed=2000, density=1)

    assert distance([traces[name] for name in far], [wave(x) - wave(x * [1, -1]) for x in far.values()]) < 2e-3


def shot(case):
    """At full size: the gather is within 1% of the shot less its image in the surface."""
    run, typed = run_quietly(case, {}), read_case(case)
    traces = {name: values[::8] for name, values in run.series().items()}
    ricker = typed["Sources"]["shot"]
    source, places = numbers(ricker["Position"]), receivers(typed)

    def wave(x):
        return point_source_in_plane(ricker, np.linalg.norm(x - source), traces["t"], speed=3000, density=2000)

    assert distance([traces[name] for name in places], [wave(x) - wave(x * [1, -1]) for x in places.values()]) < 0.01


FIGURES = {"shot": shot, "prism": prism, "crack": crack, "room": room, "layered-ground": layered_ground,
           "marmousi": marmousi, "hills": hills, "studio": studio}
STAND_INS = {"marmousi": marmousi_stand_in}
each_example = pytest.mark.parametrize("case", sorted(ROOT.glob("prm/**/*.prm")), ids=lambda case: case.stem)


@each_example
def test_example_gives_its_known_figure(case):
    assert case.stem in FIGURES, "Add a check against a closed form or tests/model to FIGURES."
    FIGURES[case.stem](case)


@each_example
def test_example_at_full_size_gets_no_warning(case):
    run_quietly(case, STAND_INS.get(case.stem, dict)(), "--validate")
