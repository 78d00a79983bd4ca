from pathlib import Path

import numpy as np
import pytest

from harness import INTEGRATORS, SQUARE, Run, box, distance, needs_segyio, refusal, ricker

# A plane pulse enters a duct at x = 0. A flux s(t) there radiates u_t = c s / kappa.
DUCT = {"Mesh/Model": "box", "Mesh/Upper": "4, 0.1", "Mesh/Cells": "40, 1", "Discretization/Degree": 4,
        "Materials/default/Speed": 1, "Boundaries/left/Value": 1, "Boundaries/left/Wavelet": "ricker",
        "Boundaries/left/Frequency": 1.5, "Time/End": 5, "Time/Step": 0.002, "Integrator/Model": "leapfrog"}
SHOT = SQUARE | {"Initial values/U": 0, "Sources/s/Position": "0.5, 0.5", "Sources/s/Frequency": 2, "Time/End": 1.2}


def test_point_source_in_3d():
    run = Run(box(3, 7) | {
        "Mesh/Upper": "1.4, 1.4, 1.4", "Discretization/Degree": 3, "Materials/default/Speed": 1,
        "Materials/default/Density": 3, "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.4,
        "Absorbing layer/Reflection": 1e-3, "Sources/s/Position": "0.45, 0.52, 0.49", "Sources/s/Amplitude": 2,
        "Sources/s/Frequency": 0.8, "Receivers/a/Position": "0.95, 0.88, 0.91", "Time/End": 3.6,
        "Integrator/Model": "leapfrog"})
    traces, r = run.series(), np.linalg.norm([0.5, 0.36, 0.42])
    assert distance(traces["a"], 2 * 3 * ricker(traces["t"] - r, 0.8) / (4 * np.pi * r)) < 0.02


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_reflection_and_transmission(integrator):
    traces = Run(DUCT | {
        "Materials/default/Model": "formula", "Materials/default/Speed": "x < 2 ? 1 : 1.5",
        "Materials/default/Density": "x < 2 ? 1 : 2", "Boundaries/right/Model": "absorbing", "Time/End": 4.9,
        "Receivers/before/Position": "1.05, 0.03", "Receivers/behind/Position": "2.75, 0.03",
        "Integrator/Model": integrator, "Partition/Subdomains": 3}).series()
    t, reflected = traces["t"], (3 - 1) / (3 + 1)
    assert distance(traces["before"], ricker(t - 1.05, 1.5) + reflected * ricker(t - 2.95, 1.5)) < 0.003
    assert distance(traces["behind"], (1 + reflected) * ricker(t - 2.5, 1.5)) < 0.003


@pytest.mark.parametrize("impedance", [0.25, 1, 4])
def test_reflection_from_an_impedance(impedance):
    traces = Run(DUCT | {"Materials/default/Speed": 2, "Materials/default/Density": 7, "Time/End": 4.2,
                         "Time/Step": 0.001, "Boundaries/right/Model": "absorbing",
                         "Boundaries/right/Impedance": impedance, "Receivers/a/Position": "2.05, 0.03"}).series()
    t, reflected = traces["t"], (impedance - 1) / (impedance + 1)
    assert distance(traces["a"], ricker(t - 1.025, 1.5) + reflected * ricker(t - 2.975, 1.5)) < 0.003


@pytest.mark.parametrize("layer", ["none", "pml"])
def test_reciprocity(layer):
    case = SHOT | {"Materials/default/Model": "formula", "Materials/default/Kappa": None,
                   "Materials/default/Speed": "1 + 0.3*x", "Materials/default/Density": "1 + 5*(y > 0.5)",
                   "Boundaries/top/Model": "absorbing", "Integrator/Model": "leapfrog",
                   "Sources/s/Delay": 1, "Time/End": 2,
                   "Absorbing layer/Model": layer, "Absorbing layer/Thickness": 0.2}
    here, there = "0.27, 0.3", "0.7, 0.66"
    forth = Run(case | {"Sources/s/Position": here, "Receivers/a/Position": there}).series()["a"]
    back = Run(case | {"Sources/s/Position": there, "Receivers/a/Position": here}).series()["a"]
    assert distance(forth, back) < 1e-11


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("place", ["0.5, 0.5", "0.5, 0.4", "0, 0"])
def test_points_between_cells_count_once(place, ranks):
    # A unit impulse in a closed unit box leaves it with the mean velocity 1, and a receiver sees u = x + 2 there.
    case = SHOT | {"Sources/s/Position": place, "Sources/s/Wavelet": "none", "Partition/Model": "boxes",
                   "Partition/Counts": "2, 2", "Receivers/a/Position": place, "Initial values/U": "x + 2"}
    assert Run(case, ranks=ranks).series()["a"][0] == pytest.approx(float(place.split(",")[0]) + 2, rel=1e-13)
    settled = Run(case | {"Initial values/U": 0, "Time/End": 30, "Time/Step": 0.05}, ranks=ranks)
    assert settled["l2_norm_u"] == pytest.approx(30**2 / 2, rel=1e-5)


@pytest.mark.parametrize("section", ["Sources/s", "Receivers/a"])
def test_point_outside(section):
    message = refusal(SHOT | {f"{section}/Position": "1.5, 0.37"}, ranks=2)
    assert section in message and "outside" in message and "(1, 0.37)" in message


@pytest.mark.parametrize("settings, wavelet", [
    ({"Wavelet": "ricker", "Frequency": 2}, lambda t: ricker(t, 2)),
    ({"Wavelet": "gaussian", "Frequency": 2, "Delay": 0.5}, lambda t: np.exp(-(2 * np.pi * (t - 0.5)) ** 2)),
    ({"Wavelet": "tone burst", "Frequency": 2, "Cycles": 1.5, "Delay": 0.1},
     lambda t: (abs(t - 0.475) < 0.375) * np.sin(4 * np.pi * (t - 0.1)) * np.sin(np.pi * (t - 0.1) / 0.75) ** 2),
    ({"Wavelet": "formula", "Signal": "t^2 - t"}, lambda t: t**2 - t),
    ({"Wavelet": "file", "File": "wavelet.csv"}, lambda t: np.interp(t, [0.1, 0.3, 0.9], [0, 2, 0]))])
def test_wavelets(settings, wavelet):
    # A uniform source leaves u uniform, with u'' = 3 s(t).
    Path("wavelet.csv").write_text("time;value\r\n0.1;0\r\n\r\n0.3;2\r\n0.9;0\r\n")
    source = {f"Sources/f/{name}": value for name, value in (settings | {"Model": "formula", "Value": 3}).items()}
    traces = Run(SQUARE | source | {"Initial values/U": 0, "Time/End": 1, "Integrator/Model": "leapfrog"}).series()
    assert distance(np.diff(traces["a"], 2) / 0.005**2, 3 * wavelet(traces["t"][1:-1])) < 1e-8


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_layer_keeps_absorbing_on_any_ranks(integrator):
    case = SHOT | box(2, 12) | {"Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.25, "Time/Step": "auto",
                                "Integrator/Model": integrator, "Integrator/Overlap": 2, "Partition/Subdomains": 3}
    energy = Run(case | {"Time/End": 60}).series("energy.csv")["energy"]
    assert energy[-1] < energy[len(energy) // 2] < 1e-6 * energy.max()
    case |= {"Solver/Model": "cholesky", "Time/End": 2}
    assert distance(Run(case, ranks=3).series()["a"], Run(case).series()["a"]) < 1e-10


def test_warnings_of_coarseness():
    assert Run(SHOT | {"Sources/s/Frequency": 1}, "--validate").errors == ""
    errors = Run(SHOT | {"Sources/s/Frequency": 30}, "--validate").errors
    assert "mesh is too coarse" in errors and "step is too coarse" in errors


@pytest.mark.parametrize("interval, every", [("auto", 1), (0.02, 4)])
def test_segy_holds_the_traces_and_positions(interval, every):
    segyio = needs_segyio()
    run = Run(SHOT | {"Receivers/a/Position": None, "Receivers/line/Model": "line", "Receivers/line/From": "0.1, 0.9",
                      "Receivers/line/To": "0.9, 0.7", "Receivers/line/Count": 5, "Output/SEG-Y": "true",
                      "Output/SEG-Y interval": interval}, ranks=2)
    traces = run.series()
    with segyio.open(run.directory / "receivers.sgy", ignore_geometry=True) as file:
        assert file.tracecount == 5 and segyio.tools.dt(file) == 5000 * every
        for k, header in enumerate(file.header):
            assert distance(file.trace[k], traces[f"line_{k}"][::every]) < 1e-7
            unit = -1 / header[segyio.su.scalco]
            found = [unit * header[key] for key in (segyio.su.gx, segyio.su.gelev, segyio.su.sx, segyio.su.selev)]
            assert found == pytest.approx([0.1 + 0.2 * k, 0.9 - 0.05 * k, 0.5, 0.5])
