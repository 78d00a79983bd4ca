import re

import numpy as np
import pytest
from scipy.special import hankel2

from harness import BUILD, INTEGRATORS, SQUARE, Run, box, distance, refusal
from spectra import constant_q, filtered, power_law

DUCT = {"Mesh/Model": "box", "Mesh/Upper": "16, 0.25", "Mesh/Cells": "64, 1", "Discretization/Degree": 5,
        "Materials/default/Speed": 1, "Boundaries/left/Value": 1, "Boundaries/left/Wavelet": "ricker",
        "Boundaries/left/Frequency": 1, "Receivers/a/Position": "12, 0.1", "Time/End": 17, "Time/Step": 0.002,
        "Integrator/Model": "leapfrog", "Output/Snapshots": 0}
SHORT = DUCT | {"Mesh/Upper": "7, 0.25", "Mesh/Cells": "28, 1", "Discretization/Degree": 4,
                "Receivers/a/Position": "3, 0.1", "Time/End": 8, "Time/Step": 0.004}
SHOT = SQUARE | {"Initial values/U": 0, "Sources/s/Position": "0.5, 0.5", "Sources/s/Frequency": 2, "Time/End": 1.2}


def plane_error(run, wave_number, length):
    traces = run.series()
    return distance(traces["a"], filtered(traces["t"], 1, lambda f: np.exp(-1j * wave_number(f) * length)))


@pytest.mark.parametrize("precision", ["double", "single"])
def test_plane_pulse_after_twelve_wavelengths(precision):
    run = Run(DUCT | {"Materials/default/Q": 35, "Discretization/Precision": precision})
    assert plane_error(run, constant_q(35, 1), 12) < 5e-3
    assert re.search(r"4 terms in the band from 0.1\d* to 2.5\d*, with an error of 0.00", run.log) and not run.errors


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_strong_loss_with_another_reference(integrator):
    run = Run(SHORT | {"Materials/default/Q": 5, "Materials/default/Reference frequency": 0.3,
                       "Materials/default/Density": 4, "Integrator/Model": integrator, "Partition/Subdomains": 3})
    assert plane_error(run, constant_q(5, 0.3), 3) < 1e-2


@pytest.mark.parametrize("integrator, step", [("leapfrog", 0.008), ("crank nicolson", 0.05)])
def test_removing_the_dispersion_leaves_the_medium_its_own(integrator, step):
    case = SHORT | {"Materials/default/Q": 35, "Integrator/Model": integrator, "Time/Step": step}
    kept, removed = (plane_error(Run(case | {"Time/Dispersion": choice}), constant_q(35, 1), 3)
                     for choice in ("keep", "remove"))
    assert removed < 3e-3 < kept


def test_accuracy_sets_the_terms():
    errors = [plane_error(Run(SHORT | {"Materials/default/Q": 15, "Materials/default/Attenuation accuracy": accuracy}),
                          constant_q(15, 1), 3) for accuracy in (0.2, 0.001)]
    assert errors[0] > 1e-2 and errors[1] < 1.5e-3


@pytest.mark.parametrize("power", [0.5, 1, 1.1, 1.5, 2])
def test_power_law(power):
    run = Run(SHORT | {"Materials/default/Attenuation": 0.8, "Materials/default/Attenuation power": power,
                       "Materials/default/Attenuation accuracy": 0.01 if power < 2 else 0.1,
                       "Time/Step": 0.004 if power < 2 else 0.002})
    assert plane_error(run, power_law(0.8, power, 1), 3) < (3e-3 if power < 2 else 1.5e-2) and not run.errors


@pytest.mark.parametrize("source", ["formula", "grid"])
def test_q_that_varies(source):
    """It varies so slowly that nothing is reflected, and the amplitude follows the root of the impedance."""
    x = np.linspace(0, 7, 141)
    np.save("q.npy", np.transpose([1 / (0.01 + 0.01 * x)] * 2))
    np.save("c.npy", np.ones((141, 2)))
    material = {"Q": "1 / (0.01 + 0.01*x)"} if source == "formula" else {
        "Model": "grid", "Speed": None, "File": "c.npy", "Q file": "q.npy", "Origin": "0, 0", "Spacing": "0.05, 0.25",
        "Axis order": "x, y"}
    traces = Run(SHORT | {f"Materials/default/{name}": value for name, value in material.items()}).series()

    def response(f):
        along = np.array([constant_q(1 / (0.01 + 0.01 * place), 1)(f) for place in np.linspace(0, 3, 31)])
        return np.sqrt(along[0] / along[-1]) * np.exp(-1.5j * (along[1:] + along[:-1]).mean(axis=0))
    assert distance(traces["a"], filtered(traces["t"], 1, response)) < 5e-3


@pytest.mark.parametrize("integrator", ["leapfrog", "domain splitting"])
def test_point_source_within_a_layer(integrator):
    traces = Run(box(2, 12) | {
        "Mesh/Upper": "3, 3", "Discretization/Degree": 4, "Materials/default/Speed": 1, "Materials/default/Q": 5,
        "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.75, "Sources/s/Position": "0.9, 0.95",
        "Sources/s/Frequency": 0.8, "Receivers/a/Position": "2.1, 0.85", "Time/End": 6, "Time/Step": 0.005,
        "Integrator/Model": integrator, "Output/Snapshots": 0}).series()
    k, r = constant_q(5, 0.8), np.hypot(1.2, 0.1)
    assert distance(traces["a"], filtered(traces["t"], 0.8, lambda f: hankel2(0, k(f) * r) / 4j)) < 1e-2


def test_point_source_in_3d():
    traces = Run(box(3, 7) | {
        "Mesh/Upper": "1.4, 1.4, 1.4", "Discretization/Degree": 3, "Materials/default/Speed": 1,
        "Materials/default/Q": 5, "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.4,
        "Absorbing layer/Reflection": 1e-3, "Sources/s/Position": "0.45, 0.52, 0.49", "Sources/s/Frequency": 0.8,
        "Receivers/a/Position": "0.95, 0.88, 0.91", "Time/End": 3.6, "Integrator/Model": "leapfrog",
        "Discretization/Precision": "single", "Output/Snapshots": 0}).series()
    k, r = constant_q(5, 0.8), np.linalg.norm([0.5, 0.36, 0.42])
    assert distance(traces["a"], filtered(traces["t"], 0.8, lambda f: np.exp(-1j * k(f) * r) / (4 * np.pi * r))) < 0.02


@pytest.mark.parametrize("integrator", ["leapfrog", "crank nicolson"])
def test_speed_that_varies_within_cells(integrator):
    """With c = 1 + x/2, the waves are powers of c."""
    traces = Run(SHORT | {"Mesh/Upper": "24, 0.5", "Mesh/Cells": "48, 1", "Discretization/Degree": 5,
                          "Materials/default/Model": "formula", "Materials/default/Speed": "1 + min(x, 12)/2",
                          "Materials/default/Sampling": "exact", "Materials/default/Q": 10, "Time/End": 5.5,
                          "Boundaries/left/Frequency": 1, "Integrator/Model": integrator,
                          "Time/Step": 0.001 if integrator == "leapfrog" else 0.005}).series()
    k = constant_q(10, 1)
    expected = filtered(traces["t"], 1, lambda f: 2.5 ** (0.5 - 1j * np.sqrt((2 * k(f)) ** 2 - 0.25)))
    assert distance(traces["a"], expected) < 5e-3


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_energy_only_falls_once_the_source_stops(integrator):
    series = Run(SHOT | {"Materials/default/Q": "x < 0.5 ? 5 : 200", "Time/End": 3,
                         "Integrator/Model": integrator, "Partition/Subdomains": 2}).series("energy.csv")
    energy = series["energy"][series["t"] > 1.3]
    assert (np.diff(energy) < 0).all() and energy[-1] < 0.5 * energy[0]


def test_layer_stays_stable_in_a_lossy_duct():
    series = Run(SHOT | {"Materials/default/Q": 3, "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.5,
                         "Absorbing layer/Sides": "right, top", "Boundaries/default/Model": "dirichlet",
                         "Sources/s/Position": "0.3, 0.3", "Time/End": 150, "Time/Step": "auto",
                         "Integrator/Model": "leapfrog"}).series("energy.csv")
    assert series["energy"][-1] < 1e-6 * series["energy"].max()


@pytest.mark.parametrize("settings, words", [
    ({"Q": 0}, "must be positive"), ({"Q": -3}, "must be positive"), ({"Q": "20 - 40*x"}, "positive"),
    ({"Q": 0.02}, "not 1/Q"), ({"Q": "20 + t"}, "cannot depend on t"), ({"Q": 20, "Attenuation": 1}, "only one"),
    ({"Attenuation": -1}, "cannot be negative"), ({"Attenuation": 1e4}, "dB per unit of length"),
    ({"Attenuation": 1, "Attenuation power": 2.5}, "from 0 to 2"), ({"Q file": "typed.prm"}, "Model = grid"),
    ({"Q": 20, "Reference frequency": 0}, "must be positive"), ({"Q": 20, "Attenuation accuracy": 0}, "at least")])
def test_bad_values_are_refused(settings, words):
    message = refusal(SHOT | {f"Materials/default/{name}": value for name, value in settings.items()})
    assert words in message and "Materials/default" in message


def test_reference_frequency_is_needed_without_a_wavelet():
    assert "needs a Reference frequency" in refusal(SQUARE | {"Materials/default/Q": 20})
    run = Run(SQUARE | {"Materials/default/Q": 20, "Materials/default/Reference frequency": 2})
    assert "from 0.2 to 5" in run.log and not run.errors


def test_settings_without_a_loss_are_warned_of():
    assert "Reference frequency = '2' is unused" in Run(SQUARE | {"Materials/default/Reference frequency": 2}).errors


def test_plugin_keeps_its_own_q():
    own = SHOT | {"Plugin libraries": BUILD / "tests/libown_losses.so", "Materials/default/Model": "stiff",
                  "Materials/default/Kappa": None, "Materials/default/Q": 1.5}
    assert distance(Run(own).series()["a"], Run(SHOT | {"Materials/default/Kappa": 1.5}).series()["a"]) < 1e-12
    lossy = {"Materials/default/Attenuation": 3}
    assert distance(Run(own | lossy).series()["a"],
                    Run(SHOT | lossy | {"Materials/default/Kappa": 1.5}).series()["a"]) < 1e-9
