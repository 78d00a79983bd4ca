"""Wavelet files, and the warnings about wavelets that a run cuts, misses or cannot resolve."""
import re
from pathlib import Path

import numpy as np
import pytest

from harness import Run, box, distance, refusal, ricker

SHOT = box(2, 8) | {"Materials/default/Speed": 1, "Discretization/Degree": 3, "Integrator/Model": "leapfrog",
                    "Sources/s/Position": "0.5, 0.5", "Receivers/r/Position": "0.7, 0.55", "Time/End": 1.5,
                    "Time/Step": 0.002, "Output/Snapshots": 0}
TIMES = np.arange(601) * 0.002
PULSE = ricker(TIMES, 2)  # It peaks at 0.6.


def shot(**wavelet):
    return SHOT | {"Sources/s/" + name.replace("_", " "): value for name, value in wavelet.items()}


def from_file(*columns, **options):
    np.savetxt("w.txt", np.column_stack(columns))
    return shot(Wavelet="file", File="w.txt", **options)


def formula(signal):
    return shot(Wavelet="formula", Signal=signal)


def warning(case):
    lines = Run(case, "--validate").errors.splitlines()
    assert len(lines) <= 1, lines
    return "".join(lines)


@pytest.mark.parametrize("columns, options", [
    ([TIMES - 0.6, PULSE], {"Delay": 0.6}),
    ([PULSE], {"Interval": 0.002}),
    ([PULSE[50:]], {"Interval": 2, "Time_scale": 0.001, "Delay": 0.1}),
    ([1000 * TIMES + 500, PULSE], {"Time_scale": 0.001, "Delay": -0.5})])
def test_files_play_the_same_pulse(columns, options):
    run = Run(from_file(*columns, **options))
    assert run.errors == ""
    assert distance(run.series()["r"], Run(shot(Frequency=2)).series()["r"]) < 1e-3


def test_faults_of_a_file():
    assert "set Interval" in refusal(from_file(PULSE))
    assert "remove Interval" in refusal(from_file(TIMES, PULSE, Interval=0.002))
    assert "must be positive" in refusal(from_file(PULSE, Interval=0))
    assert "run together" in refusal(from_file(TIMES, PULSE, Delay=1e20))
    case = from_file(PULSE, Interval=0.002)
    Path("w.txt").write_text("1\n")
    assert "2 values" in refusal(case)


@pytest.mark.parametrize("make, delay", [
    (lambda delay: shot(Frequency=2, Delay=delay), 0),
    (lambda delay: shot(Frequency=2, Delay=delay, Wavelet="gaussian"), 0.1),
    (lambda delay: shot(Frequency=2, Delay=delay, Wavelet="tone burst", Cycles=2), -0.5),
    (lambda delay: from_file(TIMES - 0.6, PULSE, Delay=delay), 0),
    (lambda delay: formula(f"(t - {delay}) * exp(-40 * (t - {delay})^2)"), 0)],
    ids=["ricker", "gaussian", "burst", "file", "formula"])
def test_advice_mends_a_pulse_that_is_cut_off(make, delay):
    more = float(re.search(r"cuts off .* by (\S+) or more", warning(make(delay)))[1])
    assert more < 0.7 and warning(make(delay + more)) == ""


@pytest.mark.parametrize("delay", [0, 0.3])
def test_half_a_pulse(delay):
    assert f"jumps to 1 at t = {delay}," in warning(from_file(PULSE[300:], Interval=0.002, Delay=delay))


@pytest.mark.parametrize("make, peak", [
    (lambda: shot(Frequency=2, Delay=120), 120),
    (lambda: shot(Frequency=2, Delay=2), 2),
    (lambda: shot(Frequency=0.002), 600),
    (lambda: from_file(10 * TIMES, PULSE + 0.01 * np.sin(99 * TIMES)), 6),
    (lambda: from_file(1000 * TIMES, PULSE), 600),
    (lambda: formula("exp(-40 * (t - 9)^2)"), 9)],
    ids=["delay", "just", "kilohertz", "noisy", "milliseconds", "formula"])
def test_pulse_after_the_end(make, peak):
    assert float(re.search(r"never fires before End.* peaks at t = (\S+)\. ", warning(make()))[1]) == pytest.approx(
        peak, rel=0.01)


def test_silent_wavelet():
    assert "never fires" in warning(from_file(TIMES, 0 * PULSE))


@pytest.mark.parametrize("make", [
    lambda: from_file(TIMES, ricker(TIMES, 12)),
    lambda: from_file(TIMES, ricker(TIMES, 12), Frequency=1),
    lambda: formula("sin(2*pi*12*t)"),
    lambda: formula("(1 - 2*(pi*12*(t - 1))^2) * exp(-(pi*12*(t - 1))^2)")],
    ids=["file", "understated", "tone", "formula"])
def test_pulse_too_sharp_for_the_mesh(make):
    found = re.search(r"mesh is too coarse for the frequency (\S+): .* measured from .*Sources/s", warning(make()))
    assert float(found[1]) == pytest.approx(12, rel=0.02)


@pytest.mark.parametrize("signal", ["1", "t^2", "exp(3*t)", "cos(6*t)", "t*sin(9*t)", "1 - exp(-5*t)", "sqrt(1.6 - t)",
                                    "t < 1 ? sin(pi*t)^2 : 0"])
def test_ordinary_signals_get_no_warning(signal):
    assert warning(formula(signal)) == ""


@pytest.mark.parametrize("end", [0.35, 0.5, 0.6, 0.75])
def test_end_within_a_pulse_does_not_sharpen_it(end):
    assert warning(from_file(TIMES, PULSE) | {"Time/End": end}) == ""


def test_wavelet_of_a_boundary():
    side = {"Boundaries/left/Value": 1, "Boundaries/left/Wavelet": "ricker", "Boundaries/left/Frequency": 2}
    case = shot(Frequency=2) | side
    assert "Boundaries/left: the run starts at t = 0" in warning(case | {"Boundaries/left/Delay": 0})
    assert "multiplies a value of 0" in warning(case | {"Boundaries/left/Value": None})
