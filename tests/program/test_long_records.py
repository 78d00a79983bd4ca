"""The absorbing layer over hundreds of crossings."""
import numpy as np
import pytest

from harness import Run, box

OPEN = {"Materials/default/Speed": 1, "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.25,
        "Sources/s/Wavelet": "gaussian", "Sources/s/Frequency": 0.5, "Output/Snapshots": 0,
        "Integrator/Model": "leapfrog", "Sources/s/Position": "0.51, 0.48", "Receivers/r/Position": "0.6, 0.5"}


@pytest.mark.parametrize("integrator", ["leapfrog", "domain splitting"])
def test_tail_of_a_pulse_falls_no_slower_than_one_over_t(integrator):
    series = Run(OPEN | box(2, 12) | {"Time/End": 40, "Integrator/Model": integrator}).series()
    t, u = series["t"], series["r"]
    early, late = (np.interp(time, t, u) * (time - t[u.argmax()]) for time in (12, 40))
    assert abs(late) < early


def test_pulse_leaves_nothing_behind_in_3d():
    u = Run(OPEN | box(3, 4) | {"Sources/s/Position": "0.51, 0.48, 0.47", "Receivers/r/Position": "0.6, 0.5, 0.6",
                                "Time/End": 30}).series()["r"]
    assert abs(u[-len(u) // 2:]).max() < 2e-3 * u.max()


def test_pulse_leaves_a_plateau_in_a_duct():
    u = Run(OPEN | box(2, 12) | {"Mesh/Upper": "1, 0.1", "Mesh/Cells": "12, 1", "Absorbing layer/Sides": "left, right",
                                 "Sources/s/Position": "0.51, 0.04", "Receivers/r/Position": "0.6, 0.05",
                                 "Time/End": 30}).series()["r"]
    assert u[-1] == pytest.approx(u[len(u) // 4], rel=0.01)


@pytest.mark.parametrize("integrator", ["leapfrog", "domain splitting"])
def test_layer_between_reflecting_walls_stays_stable(integrator):
    case = OPEN | box(2, 12) | {"Absorbing layer/Sides": "left, right", "Sources/s/Wavelet": "ricker",
                                "Sources/s/Frequency": 2, "Time/End": 60, "Integrator/Model": integrator}
    energy = Run(case).series("energy.csv")["energy"]
    assert energy[-1] < energy[len(energy) // 4]


def test_stated_limit_allows_for_the_layer():
    case = OPEN | box(2, 12) | {"Time/End": 10, "Sources/s/Frequency": 2}
    run = Run(case | {"Time/Step": 0.999 * Run(case | {"Time/End": 0.1})["step_limit"]})
    assert run["energy"] < 0.1 * run.series("energy.csv")["energy"].max()
