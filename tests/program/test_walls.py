import os
import re
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, INTEGRATORS, SQUARE, Run, box, distance, refusal, ricker
from spectra import filtered, resonator, write_impedance

SPEED, PITCH = 343, 300
DUCT = {"Mesh/Model": "box", "Mesh/Upper": "8, 0.25", "Mesh/Cells": "32, 1", "Discretization/Degree": 4,
        "Materials/default/Speed": SPEED, "Materials/default/Density": 1.2, "Boundaries/left/Value": 1,
        "Boundaries/left/Wavelet": "ricker", "Boundaries/left/Frequency": PITCH, "Receivers/a/Position": "6, 0.1",
        "Time/End": 0.06, "Time/Step": 1e-5, "Integrator/Model": "leapfrog", "Output/Snapshots": 0}
PANEL = resonator(0.6, 2, 250)


def wall(model, side="right", **settings):
    return {f"Boundaries/{side}/{name.replace('_', ' ')}": value for name, value in dict(settings, Model=model).items()}


def panel(side="right"):
    return wall("impedance", side, File=write_impedance("z.csv", PANEL, 10, 2000))


def echo_of(run):
    traces = run.series()
    return traces["t"], traces["a"] * (traces["t"] > 9.5 / SPEED)


def echo_error(run, impedance):
    t, echo = echo_of(run)
    return distance(echo, filtered(t, PITCH, lambda f: (impedance(f) - 1) / (impedance(f) + 1)
                                   * np.exp(-2j * np.pi * f * 10 / SPEED)))


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_echo_from_a_resonant_wall(integrator, precision):
    run = Run(DUCT | panel() | {"Integrator/Model": integrator, "Discretization/Precision": precision,
                                "Partition/Subdomains": 3})
    assert echo_error(run, PANEL) < 1e-2 and "1 pair of poles" in run.log and not run.errors


def test_echo_with_the_dispersion_removed():
    run = Run(DUCT | panel() | {"Integrator/Model": "crank nicolson", "Time/Step": 1.5e-4, "Time/Dispersion": "remove"})
    assert echo_error(run, PANEL) < 1e-2


def test_echo_in_3d():
    run = Run(DUCT | panel() | {"Mesh/Upper": "8, 0.25, 0.25", "Mesh/Cells": "32, 1, 1",
                                "Receivers/a/Position": "6, 0.1, 0.15"})
    assert echo_error(run, PANEL) < 1e-2


@pytest.mark.parametrize("gap", [0, 0.1])
def test_porous_layer(gap):
    def impedance(f):
        x, k0 = 1e3 * f / 12000, 2 * np.pi * f / SPEED
        own, k = 1 + (5.50 - 8.43j) * x**-0.632, k0 * (1 + (7.81 - 11.41j) * x**-0.618)
        alone = -1j * own / np.tan(k * 0.08)
        behind = -1j / np.tan(k0 * gap) if gap else None
        return (behind * alone + own**2) / (behind + alone) if gap else alone
    run = Run(DUCT | wall("porous", Flow_resistivity=12000, Thickness=0.08, Air_gap=gap))
    assert echo_error(run, impedance) < 1e-2 and not run.errors


def test_plugin_gives_its_own_admittance():
    run = Run(DUCT | wall("membrane", Mass=0.5) | {"Plugin libraries": BUILD / "tests/libown_losses.so"})
    assert echo_error(run, lambda f: 1 + 2j * np.pi * f * 0.5 / (1.2 * SPEED)) < 1e-2


def diffuse_absorption(impedance):
    cosines = (np.arange(2000) + 0.5) / 2000
    return np.mean(2 * cosines * (1 - abs((impedance * cosines - 1) / (impedance * cosines + 1)) ** 2))


@pytest.mark.parametrize("sheet", [[0.3, 0.3, 0.3], [0.08, 0.25, 0.6], [0.35, 0.2, 0.1], [0.5, 0.8, 1.05]])
def test_wall_absorbs_what_its_data_sheet_says(sheet):
    run = Run(DUCT | wall("absorption", Bands="125, 250, 500", Coefficients=str(sheet)[1:-1]) | {"Time/End": 0.062})
    t, echo = echo_of(run)
    for band, coefficient in zip([125, 250, 500], sheet):
        turn = np.exp(-2j * np.pi * band * t)
        reflection = (echo @ turn) / (ricker(t - 10 / SPEED, PITCH) @ turn)
        found = diffuse_absorption((1 + reflection) / (1 - reflection))
        assert found == pytest.approx(min(coefficient, 0.951), rel=0.03)
    assert ("absorbs more than 0.951" in run.errors) == (max(sheet) > 1) == bool(run.errors)


def test_modes_of_a_box_room():
    sizes, impedance = np.array([1, 0.8, 0.6]), resonator(30, 20, 0.7)
    table = write_impedance("z.csv", impedance, 0.02, 5)
    case = box(3, 3) | {"Mesh/Upper": "1, 0.8, 0.6", "Discretization/Degree": 3, "Materials/default/Speed": 1,
                        "Sources/s/Position": "0.05, 0.06, 0.04", "Sources/s/Frequency": 0.5, "Time/End": 25,
                        "Receivers/a/Position": "0.97, 0.75, 0.58", "Integrator/Model": "leapfrog"}
    traces = Run(case | wall("impedance", "default", File=table)).series()

    # The matrix pencil method finds the exponentials in what follows the pulse.
    stride = round(0.1 / traces["t"][1])
    ringing = traces["a"][traces["t"] > 6][::stride]
    basis = np.linalg.svd(np.lib.stride_tricks.sliding_window_view(ringing, 95))[2][:50].T
    found = np.log(np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:]) + 0j) / (1j * stride * traces["t"][1])

    for orders in np.array([[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1]]):
        along = orders * np.pi / sizes + 0.1 + 0.1j
        omega = np.linalg.norm(orders * np.pi / sizes)
        for _ in range(200):  # k L = n pi + 2 atan(i omega Y / k) between two like walls.
            phase = orders * np.pi + 2 * np.arctan(1j * omega / impedance(omega / (2 * np.pi)) / along)
            along = (along + phase / sizes) / 2
            omega = np.sqrt(np.sum(along**2))
        nearest = found[np.argmin(abs(found - omega))]
        assert nearest.real == pytest.approx(omega.real, rel=1e-3)
        assert nearest.imag == pytest.approx(omega.imag, rel=0.01)


def test_energy_counts_what_a_wall_holds():
    """A wall that is nearly without loss takes most of the energy for a while, and the sum stays."""
    table = write_impedance("z.csv", resonator(0.002, 0.5, 1), 0.5, 2)
    run = Run(SQUARE | wall("impedance", "default", File=table) | {"Integrator/Model": "crank nicolson",
                                                                   "Time/End": 0.5})
    energy = run.series("energy.csv")["energy"]
    assert (np.diff(energy) < 1e-9).all() and energy[-1] > 0.98 * energy[0]


@pytest.mark.parametrize("impedance, lowest, highest, words", [
    (lambda f: PANEL(f) - 0.8, 10, 2000, "active"), (lambda f: np.conj(PANEL(f)), 10, 2000, "sign convention"),
    (PANEL, 10, 250, "misses much of the wavelet's band"), (PANEL, 0.01, 2, "misses much of the wavelet's band"),
    (lambda f: 2 + np.cos(f), 10, 2000, "no causal wall")])
def test_doubtful_table_is_warned_of(impedance, lowest, highest, words):
    run = Run(DUCT | wall("impedance", File=write_impedance("z.csv", impedance, lowest, highest)))
    energy = run.series("energy.csv")
    assert words in run.errors and "Boundaries/right" in run.errors
    assert energy["energy"][-1] < 1.001 * energy["energy"][energy["t"] > 0.01][0]


def test_columns_go_by_their_names():
    write_impedance("z.csv", lambda f: 1j * np.conj(PANEL(f)), 2000, 10, header="Hz,Im Z,Re Z")
    assert echo_error(Run(DUCT | wall("impedance", File="z.csv")), PANEL) < 1e-2


@pytest.mark.parametrize("table, words", [
    ("100,1\n200,2\n", "three columns"), ("100,1,0\n", "two or more"), ("100,1,0\n-5,1,0\n", "z.csv:2"),
    ("100,1,0\n100,2,0\n", "twice"), ("100,1,0\n200,-1,0\n", "active"), ("100,1,0\n200,nan,0\n", "not a finite"),
    ("f,magnitude,phase\n100,1,0\n200,2,0\n", "'phase'")])
def test_bad_table_is_refused(table, words):
    Path("z.csv").write_text(table)
    assert words in refusal(DUCT | wall("impedance", File="z.csv"))


@pytest.mark.parametrize("settings, words", [
    (wall("absorption", Coefficients="0.1, 0.2"), "2 of them for 6 Bands"), (wall("absorption"), "missing"),
    (wall("absorption", Bands="250, 125", Coefficients="0.1, 0.2"), "ascend"),
    (wall("absorption", Bands="125, 250", Coefficients="10, 20"), "percent"),
    (wall("absorption", Bands=125, Coefficients=0.1, Wavelet="ricker"), "no value for a wavelet"),
    (wall("porous", Flow_resistivity=0, Thickness=0.1), "positive"),
    (wall("porous", Flow_resistivity=1e4, Thickness=0.1, Air_gap=-1), "negative")])
def test_bad_values_are_refused(settings, words):
    assert words in refusal(DUCT | settings)


@pytest.mark.parametrize("name", ["carpet", "panel"])
def test_measured_tables(name):
    table = Path(os.environ.get("SPLITWAVE_MEASURED_WALLS", "absent"), f"{name}_impedance.csv")
    if not table.is_file():
        pytest.skip("SPLITWAVE_MEASURED_WALLS names no folder with this table of edg-acoustics")
    frequencies, real, imaginary = np.loadtxt(table, delimiter=",", skiprows=1).T
    run = Run(DUCT | wall("impedance", File=table))
    pairs, error = re.search(r"with (\d) pairs? of poles .* error of (\S+)", run.log).groups()
    assert int(pairs) <= 4 and float(error) < 1e-2 and not run.errors
    assert echo_error(run, lambda f: 1 / np.interp(f, frequencies, 1 / (real + 1j * imaginary))) < 1.5e-2
