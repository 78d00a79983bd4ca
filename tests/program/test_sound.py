"""Output/WAV and Output/Room acoustics. tests/unit/sound.cc holds the figures to synthetic responses."""
import csv
import re
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np
import pytest

from harness import INTEGRATORS, ROOT, Run, case_text, distance, refusal, ricker

RATE, SPEED, DENSITY = 48000, 343, 1.2
AIR = {"Mesh/Model": "box", "Materials/default/Speed": SPEED, "Materials/default/Density": DENSITY,
       "Integrator/Model": "leapfrog", "Output/Snapshots": 0, "Output/WAV": "true"}

# A piston sends a plane wave of height 1 down a duct that is open at its far end.
DUCT = AIR | {"Mesh/Upper": "10, 0.5", "Mesh/Cells": "20, 1", "Discretization/Degree": 4,
              "Boundaries/left/Model": "dirichlet", "Boundaries/left/Value": 1, "Boundaries/left/Wavelet": "ricker",
              "Boundaries/left/Frequency": 100, "Boundaries/right/Model": "absorbing",
              "Receivers/a/Position": "6.86, 0.2", "Time/End": 0.1}

# Each round trip of 5 m leaves 0.8 of the wave, in any band.
DECAY_TIME = 5 / SPEED * 3 / -np.log10(0.8)
PIPE = AIR | {"Mesh/Upper": "2.5, 0.4", "Mesh/Cells": "6, 1", "Discretization/Degree": 3,
              "Boundaries/right/Model": "absorbing", "Boundaries/right/Impedance": 9,
              "Sources/s/Position": "0.1, 0.2", "Sources/s/Frequency": 170, "Receivers/a/Position": "2.45, 0.2",
              "Time/End": 0.45, "Output/Room acoustics": "true"}


def response(run, name="a.wav"):
    """As Python's own reader finds it, without the gain."""
    with wave.open(str(run.directory / name)) as file:
        assert (file.getframerate(), file.getnchannels(), file.getsampwidth()) == (RATE, 1, 3)
        frames = file.readframes(file.getnframes())
    samples = [int.from_bytes(frames[k:k + 3], "little", signed=True) for k in range(0, len(frames), 3)]
    return np.array(samples) / 2**23 / run["wav_gain"]


def transform(samples, frequencies):
    return np.exp(-2j * np.pi * np.outer(frequencies, np.arange(len(samples)) / RATE)) @ samples


def figures(run):
    with open(run.directory / "acoustics.csv", newline="", encoding="utf-8") as file:
        return {(row["receiver"], row["band"]): row for row in csv.DictReader(file)}


def sound_files(run):
    return {file.name for file in run.directory.iterdir()
            if file.suffix == ".wav" or file.stem in ("acoustics", "decay", "frequency-response")}


def assert_is_delay(run, delay, frequencies=np.linspace(50, 160, 12)):
    assert np.abs(transform(response(run), frequencies) - np.exp(-2j * np.pi * frequencies * delay)).max() < 0.03


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_duct_is_a_pure_delay(integrator):
    run = Run(DUCT | {"Integrator/Model": integrator, "Time/Dispersion": "remove"})
    assert run.errors == "" and len(response(run)) == 0.1 * RATE
    assert_is_delay(run, 0.02)
    assert np.abs(run.series("frequency-response.csv")["a"]).max() < 0.2


def test_each_shot_has_the_sound_of_a_run_of_its_own():
    shots = {"Sources/s/Position": None, "Shots/Model": "line", "Shots/From": "1.3, 0.2", "Shots/To": "0.1, 0.2"}
    survey, own = Run(PIPE | shots), Run(PIPE)
    first, second = ((survey.directory / shot / "a.wav").read_bytes() for shot in ("shot-0001", "shot-0002"))
    assert first != second == (own.directory / "a.wav").read_bytes()


@pytest.mark.parametrize("wavelet", [{"Boundaries/left/Delay": 0.03},
                                     {"Boundaries/left/Wavelet": "gaussian", "Boundaries/left/Frequency": 130},
                                     {"Boundaries/left/Wavelet": "formula", "Boundaries/left/Frequency": None,
                                      "Boundaries/left/Signal": "5*(t - 0.01)*exp(-(400*(t - 0.01))^2)"}])
def test_response_does_not_depend_on_the_wavelet(wavelet):
    assert_is_delay(Run(DUCT | wavelet), 0.02)


def test_free_field_gives_one_impulse_that_falls_with_the_distance():
    """The first echo comes after the end."""
    distances = {"near": 1.5, "far": 2.5}
    run = Run(AIR | {"Mesh/Upper": "6.4, 5.6, 5.6", "Mesh/Cells": "8, 7, 7", "Discretization/Degree": 4,
                     "Discretization/Precision": "single", "Sources/s/Position": "0, 0, 0",
                     "Boundaries/right/Model": "absorbing", "Boundaries/top/Model": "absorbing",
                     "Boundaries/back/Model": "absorbing", "Sources/s/Frequency": 100, "Time/End": 0.034}
              | {f"Receivers/{name}/Position": f"{0.8 * r}, {0.48 * r}, {0.36 * r}" for name, r in distances.items()})
    times = np.arange(round(0.034 * RATE)) / RATE
    for name, r in distances.items():
        impulse = response(run, f"{name}.wav")
        assert times[np.argmax(impulse)] == pytest.approx(r / SPEED, abs=1e-4)
        heard = np.convolve(impulse, ricker(times, 100))[:len(times)]
        in_corner = 8 * DENSITY / (4 * np.pi * r) * ricker(times - r / SPEED, 100)
        assert heard.max() == pytest.approx(in_corner.max(), rel=0.05)
    assert np.abs(response(run, "near.wav")).max() * run["wav_gain"] == pytest.approx(0.9, abs=1e-6)


@pytest.mark.parametrize("change", [{}, {"Sources/s/Wavelet": "gaussian", "Sources/s/Frequency": 250}])
def test_pipe_has_the_decay_time_of_its_wall(change):
    run = Run(PIPE | change)
    assert "acoustics.csv" not in run.errors
    for band in ("63", "125", "250"):
        for name in ("T20", "T30"):
            assert float(figures(run)["a", band][name]) == pytest.approx(DECAY_TIME, rel=0.02)
    curves = run.series("decay.csv")
    early, late = np.interp([0.1, 0.1 + 35 / SPEED], curves["t"], curves["a 125 Hz"])
    assert late - early == pytest.approx(7 * 20 * np.log10(0.8), rel=0.02)


def test_short_record_leaves_gaps_and_its_advice_fills_them():
    short = Run(PIPE | {"Time/End": 0.25})
    assert figures(short)["a", "125"]["T30"] == "" and figures(short)["a", "125"]["EDT"] != ""
    end = float(re.search(r"too short.*Raise Time/End to ([\d.]+)", short.errors)[1])
    longer = Run(PIPE | {"Time/End": end}, "--resume", output=short.directory, ranks=2)
    assert "too short" not in longer.errors and all(all(row.values()) for row in figures(longer).values())
    assert distance(response(longer), response(Run(PIPE | {"Time/End": end}))) < 0.01


def test_bands_end_where_the_mesh_does():
    run = Run(PIPE | {"Mesh/Cells": "2, 1"})
    assert run["response_band"][1] == pytest.approx(3 * SPEED / (4 * np.hypot(1.25, 0.4)))
    assert [band for _, band in figures(run)] == ["63", "125"]


def test_names_stay_in_the_directory_and_apart():
    names = ["../up", "a:b", "a?b", "=1+1", "Hörer, links"]
    typed = "".join(f"subsection {name}\nset Position = 0.{k + 2}, 0.1\nend\n" for k, name in enumerate(names))
    Path("more.prm").write_text(f"subsection Receivers\n{typed}end\n", encoding="utf-8")
    run = Run((case_text(PIPE) + "include more.prm\n").encode())
    assert run["wav_files"] == ["a.wav", "_._up.wav", "a_b.wav", "a_b-4.wav", "=1+1.wav", "Hörer, links.wav"]
    assert set(Path().rglob("*.wav")) == {run.directory / name for name in run["wav_files"]}
    assert {name for name, _ in figures(run)} == {"a", "../up", "a:b", "a?b", "'=1+1", "Hörer, links"}


def test_only_a_runs_own_files_are_removed():
    without = PIPE | {"Output/WAV": None, "Output/Room acoustics": None}
    run = Run(PIPE)
    (run.directory / "music.wav").write_text("mine")
    assert sound_files(Run(without | {"Time/End": 0.46}, "--resume", output=run.directory)) == {"music.wav"}
    assert len(sound_files(Run(PIPE | {"Time/End": 0.46}, "--resume", output=run.directory))) == 5
    assert sound_files(Run(without, "--overwrite", output=run.directory)) == {"music.wav"}
    assert "holds music.wav" in refusal(PIPE | {"Receivers/music/Position": "0.5, 0.1"}, output=run.directory)
    assert (run.directory / "music.wav").read_text() == "mine"


@pytest.mark.parametrize("change, words", [
    ({"Receivers/a/Position": None}, "no receivers"),
    ({"Sources/s/Position": None, "Sources/s/Frequency": None}, "no source"),
    ({"Initial values/U": "x"}, "from rest"),
    ({"Sources/s/Wavelet": "none", "Sources/s/Frequency": None}, "a pulse"),
    ({"Sources/s/Delay": 1}, "a pulse"),
    ({"Sources/t/Position": "0.5, 0.1", "Sources/t/Frequency": 100}, "Sources/s and Sources/t differ"),
    ({"Sources/t/Model": "formula", "Sources/t/Value": "sin(t)"}, "Sources/t depends on t"),
    ({"Materials/default/Speed": 0.343, "Sources/s/Frequency": 0.17, "Time/End": 400}, "in seconds"),
    ({"Receivers/l/Model": "line", "Receivers/l/From": "0, 0.1", "Receivers/l/To": "1, 0.1", "Receivers/l/Count": 999,
      "Time/End": 200}, "past the limit"),
    ({"Sources/s/Frequency": 1e6}, "no frequency is left"),
    ({"Sources/s/Wavelet": "tone burst", "Sources/s/Cycles": 10}, "no whole octave")])
def test_case_without_an_impulse_response_is_refused_before_the_run(change, words):
    assert words in refusal(PIPE | change, "--validate")


def test_plot_script_draws_the_response_and_the_decay():
    run = Run(PIPE | {"Receivers/$_/Position": "0.5, 0.1"})
    subprocess.run([sys.executable, ROOT / "contrib/plot.py", run.directory], check=True, capture_output=True)
    assert all((run.directory / f"{name}.png").stat().st_size > 10000 for name in ("frequency-response", "decay"))
