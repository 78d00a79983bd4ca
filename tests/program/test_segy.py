"""receivers.sgy, read by the standard's byte numbers and by segyio."""
import struct

import numpy as np
import pytest

from harness import Run, distance, needs_segyio


def shot(size=1.0, frequency=100.0, corner=(0, 0), line=((0.6, 0.3), (0.64, 0.3))):
    def at(point):
        return ", ".join(str(start + size * share) for start, share in zip(corner, point))

    return {"Mesh/Model": "box", "Mesh/Lower": at((0, 0)), "Mesh/Upper": at((1, 1)), "Mesh/Cells": "8, 8",
            "Integrator/Model": "leapfrog", "Materials/default/Speed": size * frequency, "Time/End": 3 / frequency,
            "Sources/s/Position": at((0.5, 0.5)), "Sources/s/Frequency": frequency, "Receivers/r/Model": "line",
            "Receivers/r/From": at(line[0]), "Receivers/r/To": at(line[1]), "Receivers/r/Count": 5,
            "Output/SEG-Y": "true", "Output/Snapshots": 0}


class Segy:
    def __init__(self, run):
        self.bytes = (run.directory / "receivers.sgy").read_bytes()
        self.text = self.bytes[:3200].decode("cp037")
        self.revision = self.field(3501, "B")
        self.count = self.field(3269, "i") or self.field(3221, "h")
        self.interval = 1e-6 * (self.field(3273, "d") or self.field(3217, "h"))
        self.starts = range(3600, len(self.bytes), 240 + 4 * self.count)

    def field(self, byte, code):
        return struct.unpack_from(">" + code, self.bytes, byte - 1)[0]

    def lengths(self, byte, scalar):
        return [self.field(start + byte, "i") / -self.field(start + scalar, "h") for start in self.starts]

    def error(self, run):
        """Of the first trace, at the times of the steps."""
        series, samples = run.series(), np.frombuffer(self.bytes, ">f4", self.count, 3840)
        return distance(np.interp(series["t"], self.interval * np.arange(self.count), samples), series["r_0"])


def test_an_ordinary_record_is_of_revision_1():
    run = Run(shot())
    file = Segy(run)
    assert file.revision == 1 and file.error(run) < 0.01 and len(file.starts) == 5 and "sgy" not in run.errors
    assert file.text[38 * 80:].split() == "C39 SEG Y REV1 C40 END TEXTUAL HEADER".split()
    assert file.text.startswith("C 1 SYNTHETIC TRACES FROM SPLITWAVE, IN THE ORDER OF RECEIVERS.CSV")


@pytest.mark.parametrize("frequency", [1e6, 2e7, 1e-5])
def test_a_pulse_of_any_frequency_keeps_its_shape(frequency):
    run = Run(shot(frequency=frequency))
    file = Segy(run)
    assert file.revision == 2 and "C39 SEG-Y_REV2.0" in file.text and "revision 2" in run.errors
    assert file.error(run) < 0.02


def test_a_step_under_a_microsecond_alone_changes_nothing():
    run = Run(shot(frequency=3e4))
    assert run["time_step"] < 1e-6 and Segy(run).interval == 1e-6 and "sgy" not in run.errors


def test_a_long_record_is_not_thinned_past_its_signal():
    # It has 40,000 steps, and a ringing that every second step would miss.
    ringing = {"Mesh/Cells": "1, 1", "Discretization/Degree": 1, "Materials/default/Speed": 200, "Time/End": 40,
               "Time/Step": 1e-3, "Sources/s/Frequency": 150, "Boundaries/default/Model": "dirichlet"}
    run = Run(shot() | ringing)
    assert Segy(run).count == 40001 and Segy(run).error(run) < 1e-6 and "40001 samples" in run.errors


@pytest.mark.parametrize("interval, words", [(62.5e-6, "revision 2"), (4e-7, "75001 samples"), (4e-3, "too coarse")])
def test_an_interval_that_is_asked_for_holds(interval, words):
    run = Run(shot() | {"Output/SEG-Y interval": interval})
    file = Segy(run)
    assert file.interval == pytest.approx(interval) and words in run.errors and len(file.starts) == 5
    assert (file.error(run) < 0.01) == (words != "too coarse")


@pytest.mark.parametrize("size, corner, unit", [(1e-3, (0, 0), 1e-3), (100, (6204000, -100), 1)])
def test_coordinates_survive(size, corner, unit):
    run = Run(shot(size, corner=corner, line=((0.6, 0.30001), (0.64, 0.30001))))
    file = Segy(run)
    x, y = unit * np.array(file.lengths(81, 71)), unit * np.array(file.lengths(41, 69))
    assert (x - corner[0]) / size == pytest.approx([0.6, 0.61, 0.62, 0.63, 0.64], abs=1e-6)
    assert (y - corner[1]) / size == pytest.approx([0.30001] * 5, abs=1e-4 if unit < 1 else 1e-6)
    assert ("UNITS OF 0.001" in file.text) == ("units of 0.001" in run.errors) == (unit != 1)


def test_coordinates_that_are_rounded_get_a_warning():
    assert "rounds the coordinates" in Run(shot(0.3, corner=(6204000, 0))).errors


def test_segyio_opens_a_borehole_record():
    segyio = needs_segyio()
    run = Run(shot(100, line=((0.7, 0.2), (0.7, 0.6))))
    with segyio.open(run.directory / "receivers.sgy") as file:
        assert list(file.attributes(segyio.su.gelev)[:]) == [200000, 300000, 400000, 500000, 600000]
        assert list(file.attributes(segyio.su.offset)[:]) == [20] * 5
