"""Time/Dispersion = remove, and the estimates of the error, against closed forms."""
import re
import signal
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, INTEGRATORS, Run, distance, needs_segyio, refusal, ricker
from jobs import peek, start, wait_until

REMOVE = {"Time/Dispersion": "remove"}


def duct(length, cells, degree):
    """The value at the left end runs down it at the speed 1. A wavelength is 1 too."""
    return {"Mesh/Model": "box", "Mesh/Upper": f"{length}, {length / cells}", "Mesh/Cells": f"{cells}, 1",
            "Discretization/Degree": degree, "Materials/default/Speed": 1, "Boundaries/left/Value": 1,
            "Boundaries/left/Wavelet": "ricker", "Boundaries/left/Frequency": 1, "Output/Snapshots": 0,
            "Receivers/a/Position": f"{length - 4.03}, {0.3 * length / cells}", "Time/End": length - 1}


SHORT = duct(12, 36, 5) | REMOVE | {"Integrator/Model": "crank nicolson", "Time/Step": 1 / 16}


def error(run, wavelet=lambda t: ricker(t, 1), x=7.97):
    traces = run.series()
    return distance(traces["a"], wavelet(traces["t"] - x))


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_sixty_wavelengths(integrator):
    case = duct(64, 160, 6) | REMOVE | {"Integrator/Model": integrator}
    if integrator != "leapfrog":
        case |= {"Time/Step": 1 / 14}
    if integrator == "domain splitting":
        case |= {"Integrator/Overlap": 12, "Partition/Subdomains": 4}
    run = Run(case)
    assert error(run, x=59.97) < 5e-3 and run.errors == ""
    assert len(run.series()["t"]) == run["steps"] + 1 and run.series()["t"][-1] == 63


@pytest.mark.parametrize("integrator, ranks", [("leapfrog", 3), ("domain splitting", 2)])
def test_a_source_on_several_ranks(integrator, ranks):
    """A sheet of sources that plays s' sends s/2 each way."""
    width = 0.05
    run = Run(SHORT | {
        "Boundaries/left/Model": "absorbing", "Boundaries/left/Value": None, "Boundaries/left/Wavelet": None,
        "Boundaries/left/Frequency": None, "Sources/s/Model": "formula", "Sources/s/Wavelet": "formula",
        "Sources/s/Value": f"exp(-((x-1.03)/{width})^2) / {width * np.sqrt(np.pi)}",
        "Sources/s/Signal": "-8*(t-2) * exp(-4*(t-2)^2)", "Integrator/Model": integrator, "Time/Step": "auto"},
        ranks=ranks)
    spread = 1 + 4 * width**2
    assert error(run, lambda t: np.exp(-4 * (t - 2) ** 2 / spread) / 2 / np.sqrt(spread), 6.94) < 2e-3


def sampled():
    times = np.arange(0, 3, 0.01)
    np.savetxt("pulse.txt", np.c_[times, ricker(times, 1)])
    return {"Boundaries/left/Wavelet": "file", "Boundaries/left/File": "pulse.txt", "Boundaries/left/Frequency": None}


def tone(t):
    return np.sin(2 * np.pi * t) * (1 - np.exp(-np.maximum(t, 0) ** 4))


TONE = {"Boundaries/left/Wavelet": "formula", "Boundaries/left/Signal": "sin(2*pi*t) * (1 - exp(-t^4))"}


@pytest.mark.parametrize("integrator", INTEGRATORS[:2])
@pytest.mark.parametrize("settings, wavelet", [
    (sampled, lambda t: ricker(t, 1)), (lambda: TONE, tone),
    (lambda: {"Boundaries/left/Wavelet": "gaussian"}, lambda t: np.exp(-(np.pi * (t - 1.2)) ** 2)),
    (lambda: {"Boundaries/left/Wavelet": "tone burst"},
     lambda t: (t > 0) * np.sin(2 * np.pi * t) * np.sin(np.pi * t / 5) ** 2)])
def test_other_wavelets_up_to_the_last_row(settings, wavelet, integrator):
    traces = Run(SHORT | settings() | {"Integrator/Model": integrator, "Time/Step": "auto"}).series()
    assert np.abs(traces["a"] - wavelet(traces["t"] - 7.97)).max() < 3e-3


def test_the_automatic_step_follows_the_band():
    steps = [Run(SHORT | {"Time/Step": "auto", "Boundaries/left/Frequency": f})["steps"] / 11 / f for f in (0.5, 1)]
    assert 12 < min(steps) and max(steps) < 18


@pytest.mark.parametrize("integrator, step", [("leapfrog", 0.005), ("crank nicolson", 1 / 16)])
def test_later_ends(integrator, step):
    case = SHORT | TONE | {"Integrator/Model": integrator, "Time/Step": step, "Output/Snapshots": 2}
    Run(case | {"Time/End": 2}, output="out")
    for end in (9.5123, 9.5123, 9.5124, 11):
        run = Run(case | {"Time/End": end}, "--resume", output="out")
        traces = run.series()
        assert traces["t"][:-1] == pytest.approx(step * np.arange(run["steps"]))
        assert traces["t"][-1] == end == run.series("energy.csv")["t"][-1]
        assert np.abs(traces["a"] - tone(traces["t"] - 7.97)).max() < 3e-3
        times = [float(t) for t in re.findall(r'timestep="([^"]*)"', Path("out/solution.pvd").read_text())]
        assert times[-1] == end and np.all(np.diff(times) > 0)
    assert np.abs(traces["a"] - Run(case).series()["a"]).max() < 1e-4


def test_the_summary_between_two_steps():
    case = SHORT | {"Integrator/Model": "leapfrog", "Time/Step": 0.005, "Exact solution/U":
                    "(1 - 2*(pi*(t-x-1.2))^2) * exp(-(pi*(t-x-1.2))^2)"}
    Run(case | {"Time/End": 1}, output="out")
    run = Run(case | {"Time/End": 2.5025}, "--resume", output="out")
    assert run["error_l2_u"] < 3e-3 * run["l2_norm_u"]  # Half a step off, it would be 2e-2.


@pytest.mark.parametrize("condition", [lambda: peek("checkpoint.bin"), lambda: peek("state.bin")])
def test_a_stop_before_or_past_the_end(condition):
    case = duct(34, 100, 5) | REMOVE | {"Integrator/Model": "crank nicolson", "Time/Step": 0.1, "Checkpoint/Steps": 100}
    process = start(case)
    wait_until(process, condition)
    process.send_signal(signal.SIGTERM)
    assert process.wait() != 0 and not peek("receivers.csv")
    assert error(Run(case, "--resume", output="out"), x=29.97) < 5e-3


def test_segy_has_the_true_traces():
    run = Run(SHORT | {"Output/SEG-Y": "true", "Output/SEG-Y interval": 0.02})
    with needs_segyio().open(run.directory / "receivers.sgy", ignore_geometry=True) as file:
        assert distance(file.trace[0], ricker(0.02 * np.arange(551) - 7.97, 1)) < 5e-3


def test_a_new_run_takes_the_raw_traces_away():
    assert "a" in Run(SHORT, output="out").series("receivers-raw.csv")
    Run(SHORT | {"Time/Dispersion": "keep"}, output="out")
    assert not Path("out/receivers-raw.csv").exists()
    assert "Time/Dispersion was 'keep'" in refusal(SHORT, "--resume", output="out")


@pytest.mark.parametrize("settings, words", [
    ({"Time/Dispersion": "drop"}, "keep or remove"),
    ({"Initial values/V": "x"}, "Initial values"),
    ({"Initial values/U": 1}, "Initial values"),
    ({"Boundaries/left/Value": "t"}, "Boundaries/left depends on t"),
    ({"Sources/s/Model": "formula", "Sources/s/Value": "x*t"}, "Sources/s depends on t"),
    ({"Boundaries/left/Delay": 0}, "jumps"),
    ({"Boundaries/left/Wavelet": "none", "Boundaries/left/Frequency": None}, "jumps"),
    (TONE | {"Boundaries/left/Signal": "t^3 * sqrt(11.5 - t)"}, "past End"),
    ({"Plugin libraries": BUILD / "tests/libown_models.so", "Integrator/Model": "coasting"}, "'coasting'")])
def test_refusals(settings, words):
    message = refusal(SHORT | settings, "--validate")
    assert "Time/Dispersion" in message and words in message


def test_a_band_too_wide_for_the_step():
    message = refusal(SHORT | {"Time/Step": 0.25})
    assert "too wide in band" in message
    assert error(Run(SHORT | {"Time/Step": re.search(r"Set Time/Step to ([^,]+)", message)[1]})) < 5e-3


def is_near(estimate, true):
    return true / 3 < estimate < 3 * true


@pytest.mark.parametrize("integrator, step", [("leapfrog", 0.005), ("crank nicolson", 0.01), ("crank nicolson", 0.04)])
def test_the_estimate_for_the_step(integrator, step):
    run = Run(duct(12, 36, 5) | {"Integrator/Model": integrator, "Time/Step": step})
    assert is_near(run["estimated_error"]["step"], error(run)) and "from the step" in run.log
    assert ("Dispersion = remove" in run.errors) == (error(run) > 0.05)


@pytest.mark.parametrize("degree, cells", [(1, 600), (2, 60), (2, 120), (3, 40), (3, 70), (4, 36), (5, 20), (6, 20)])
def test_the_estimate_for_the_mesh(degree, cells):
    run = Run(duct(12, cells, degree) | REMOVE | {"Integrator/Model": "leapfrog"})
    estimates = run["estimated_error"]
    assert is_near(estimates["mesh"], error(run)) and estimates["step"] < 1e-4
    assert ("mesh leaves" in run.errors) == (estimates["mesh"] > 0.05)


@pytest.mark.parametrize("degree, cells", [(3, 30), (6, 12)])
@pytest.mark.parametrize("place", ["3.1, 3.1", "3.1, -3.1"])
def test_the_estimate_follows_the_direction(degree, cells, place):
    """Waves along the diagonals that cut a box's squares meet the widest cells."""
    run = Run(REMOVE | {
        "Mesh/Model": "box", "Mesh/Lower": "-4.5, -4.5", "Mesh/Upper": "4.5, 4.5", "Mesh/Cells": f"{cells}, {cells}",
        "Discretization/Degree": degree, "Materials/default/Speed": 1, "Absorbing layer/Model": "pml",
        "Absorbing layer/Thickness": 1.2, "Sources/s/Position": "0.07, 0.03", "Sources/s/Frequency": 1,
        "Receivers/a/Position": place, "Time/End": 6.5, "Integrator/Model": "leapfrog", "Output/Snapshots": 0})
    traces, r = run.series(), np.linalg.norm(np.array(place.split(","), float) - [0.07, 0.03])
    exact = ricker(traces["t"][:, None] - r * np.cosh(np.arange(1e-3, 2, 2e-3)), 1).sum(axis=1) * 2e-3 / (2 * np.pi)
    assert is_near(run["estimated_error"]["mesh"], distance(traces["a"], exact))


def test_the_estimate_ends_where_the_wave_has_left():
    case = {"Mesh/Model": "box", "Mesh/Upper": "4, 4", "Mesh/Cells": "20, 20", "Materials/default/Speed": 1,
            "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.8, "Sources/s/Position": "2, 2",
            "Sources/s/Frequency": 1, "Integrator/Model": "leapfrog", "Output/Snapshots": 0}
    short, long = (Run(case | {"Time/End": end}) for end in (4, 7))
    assert long.errors == ""
    assert long["estimated_error"]["mesh"] == pytest.approx(short["estimated_error"]["mesh"], rel=0.01)


def test_the_advice_is_enough():
    case = duct(12, 48, 2) | {"Integrator/Model": "crank nicolson", "Time/Step": 0.04}
    advice = Run(case, "--validate").errors
    step, scale = re.search(r"Time/Step to ([^,]+)", advice)[1], float(re.search(r"cells (\S+) times", advice)[1])
    run = Run(case | duct(12, round(48 / scale), 2) | {"Time/Step": step})
    assert run.errors == "" and error(run) < 0.03


def test_no_estimate_without_a_frequency():
    run = Run(duct(12, 12, 2) | {"Boundaries/left/Value": 0, "Initial values/U": "x", "Time/End": 0.1})
    assert "from the mesh" not in run.log and "estimated_error" not in (run.directory / "summary.json").read_text()
