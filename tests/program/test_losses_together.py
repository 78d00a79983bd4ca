"""Attenuation, reacting walls, absorbing walls and the layer in one case."""
import struct

import pytest

from harness import BUILD, INTEGRATORS, SQUARE, Run, box, compare, distance, refusal
from spectra import resonator, write_impedance


def mixed(dim, integrator):
    return SQUARE | box(dim, 9 if dim == 2 else 4) | {
        "Materials/default/Model": "formula", "Materials/default/Kappa": None, "Materials/default/Sampling": "exact",
        "Materials/default/Speed": "1 + 0.3*max(y - 0.5, 0)", "Materials/default/Attenuation": "6*max(x - 0.25, 0)",
        "Boundaries/default/Model": "impedance",
        "Boundaries/default/File": write_impedance("z.csv", resonator(0.8, 1, 2), 0.05, 20),
        "Boundaries/left/Model": "absorption", "Boundaries/left/Bands": "1, 2, 4",
        "Boundaries/left/Coefficients": "0.1, 0.3, 0.6", "Boundaries/right/Model": "absorbing",
        "Absorbing layer/Model": "pml", "Absorbing layer/Sides": "right", "Absorbing layer/Thickness": 0.3,
        "Initial values/V": "x*y", "Sources/s/Position": ", ".join(["0.45"] * dim), "Sources/s/Frequency": 2,
        "Receivers/a/Position": ", ".join(["0.33"] * dim), "Time/Step": 0.002, "Time/End": 0.8,
        "Integrator/Model": integrator, "Partition/Subdomains": 3, "Solver/Tolerance": 1e-12, "Output/Snapshots": 0}


def version_of(run):
    return struct.unpack_from("<Q", (run.directory / "state.bin").read_bytes(), 16)[0]


@pytest.mark.parametrize("dim, integrator", [(2, name) for name in INTEGRATORS] + [(3, "leapfrog")])
def test_resumes_on_other_ranks_to_a_later_end(dim, integrator):
    case = mixed(dim, integrator)
    whole = Run(case)
    first = Run(case | {"Time/End": 0.3}, ranks=2, output="out")
    assert version_of(first) == 2
    resumed = Run(case, "--resume", ranks=3, output="out")
    assert "Resuming from step 150" in resumed.log and compare(resumed, whole)["relative_energy"] < 1e-9
    assert distance(resumed.series()["a"], whole.series()["a"]) < 1e-9
    assert resumed["energy"] == pytest.approx(whole["energy"], rel=1e-9)


@pytest.mark.parametrize("integrator", ["leapfrog", "crank nicolson"])
def test_single_precision_resumes_at_any_scale(integrator):
    case = mixed(2, integrator)
    faint = case | {"Discretization/Precision": "single", "Sources/s/Amplitude": 1e-60,
                    "Initial values/U": f"1e-60*{case['Initial values/U']}", "Initial values/V": "1e-60*x*y"}
    Run(faint | {"Time/End": 0.3}, output="out")
    assert distance(1e60 * Run(faint, "--resume", output="out").series()["a"], Run(case).series()["a"]) < 1e-4


def test_integrators_converge_to_each_other():
    smooth = {"Initial values/U": 0, "Initial values/V": 0, "Absorbing layer/Model": "none", "Time/End": 1.6}
    errors = [distance(*(Run(mixed(2, name) | smooth | {"Time/Step": step}).series()["a"] for name in INTEGRATORS[:2]))
              for step in (0.004, 0.002)]
    assert errors[1] < 1e-3 and errors[0] / errors[1] == pytest.approx(4, rel=0.1)


def test_fit_stays_when_a_later_end_shows_more_of_the_wavelet():
    case = SQUARE | {"Materials/default/Q": 10, "Materials/default/Reference frequency": 1, "Time/End": 1,
                     "Sources/s/Position": "0.4, 0.5", "Sources/s/Wavelet": "formula", "Sources/s/Signal": "sin(9*t^2)"}
    assert "terms in the band" in Run(case, output="out").log
    fits = [(content := open("out/state.bin", "rb").read())[content.index(b'"fits"'):content.index(b'"memory_words"')]]
    Run(case | {"Time/End": 3}, "--resume", output="out")
    assert fits[0] in open("out/state.bin", "rb").read()
    assert fits[0] not in (Run(case | {"Time/End": 3}).directory / "state.bin").read_bytes()


@pytest.mark.parametrize("settings, version", [
    ({}, 1), ({"Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.2, "Discretization/Degree": 3}, 2),
    ({"Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.2, "Boundaries/left/Model": "dirichlet"}, 1)])
def test_state_takes_the_oldest_version_that_holds_it(settings, version):
    assert version_of(Run(SQUARE | settings)) == version


def test_integrator_of_a_plugin_steps_the_filters_or_is_refused():
    case = mixed(2, "leapfrog") | {"Materials/default/Sampling": "centre"}
    own = Run(case | {"Plugin libraries": BUILD / "tests/libstaggered_leapfrog.so", "Integrator/Model": "own leapfrog"},
              ranks=2)
    assert compare(own, Run(case))["relative_energy"] < 1e-10
    assert "does not step the filters" in refusal(
        case | {"Plugin libraries": BUILD / "tests/libown_losses.so", "Integrator/Model": "frozen"})
