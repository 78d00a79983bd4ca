"""Each file holds the same linear model, and must give the energy that a closed form gives."""
import gzip
import resource
import struct
from pathlib import Path

import numpy as np
import pytest

from grid_files import npy, records, segy, su, table
from harness import Run, refusal


def speed(x, y):
    return 1500 + 40 * (x - 100) + 10 * (y - 200)


X, Y = np.meshgrid([100., 110, 120], [200., 210, 220, 230], indexing="ij")
SPEEDS = speed(X, Y)
ROWS = np.c_[X.ravel(), Y.ravel(), SPEEDS.ravel()]
FLOATS = SPEEDS.astype("<f4").tobytes()
PLACED = {"Origin": "100, 200", "Spacing": "10, 10"}
COUNTED = PLACED | {"Samples": "3, 4"}
FROM_THE_TOP = {"Origin": "100, 230", "Spacing": "10, -10"}
ESRI = "NCOLS 3\nNROWS 4\nXLLCORNER 95\nYLLCORNER 195\nCELLSIZE 10\nNODATA_VALUE -9999\n"
RSF = 'sfspike: n1=9\n\tn1=4 d1=10 o1=200\n\tn2=3 d2=10 o2=100 label1="Two words"\n'
END_TEXT = "((SEG: EndText))".ljust(3200)

# The mesh covers a corner of the grid, so that a model that is turned or mirrored gives another energy.
CASE = {"Mesh/Model": "box", "Mesh/Lower": "100, 200", "Mesh/Upper": "110, 210", "Mesh/Cells": "8, 8",
        "Initial values/V": 1, "Time/End": 1e-6, "Integrator/Model": "leapfrog", "Output/Snapshots": 0}


def case(content, settings, name="model"):
    Path(name).write_bytes(content)
    grid = {"Model": "grid", "File": name, "Sampling": "mean"} | settings
    return CASE | {f"Materials/default/{key}": value for key, value in grid.items()}


def check(content, settings, name="model"):
    run = Run(case(content, settings, name))
    integral = np.log(speed(110, 200) * speed(100, 210) / (speed(100, 200) * speed(110, 210))) / (40 * 10)
    assert run["energy"] == pytest.approx(integral / 2, rel=5e-5)
    return run.errors


FILES = {
    "segy in IBM floats": (segy(SPEEDS, ">ibm"), PLACED),
    "segy little-endian, unmarked": (segy(SPEEDS, "<f4"), PLACED),
    "segy in doubles": (segy(SPEEDS, ">f8"), PLACED),
    "segy in short integers": (segy(SPEEDS, "<i2"), PLACED),
    "segy counted in the traces": (segy(SPEEDS, fields=[(3221, "H", 0)]), PLACED),
    "segy counted in the header": (segy(SPEEDS, count=0), PLACED),
    "segy with a stale count": (segy(SPEEDS, fields=[(3221, "H", 36)]), PLACED),
    "segy with junk": (segy(SPEEDS, fields=[(3501, "B", 0), (3505, "H", 0x4040)]), PLACED),
    "segy with two texts": (segy(SPEEDS, fields=[(3505, "h", 2)], texts=bytes(6400)), PLACED),
    "segy with open texts": (segy(SPEEDS, fields=[(3505, "h", -1)], texts=bytes(3200) + END_TEXT.encode()), PLACED),
    "segy of revision 2": (segy(SPEEDS, fields=[(3501, "B", 2), (3507, "I", 1), (3529, "I", 1)], padding=240)
                           + END_TEXT.encode("cp037"), PLACED),
    "su": (su(SPEEDS), PLACED),
    "su big-endian": (su(SPEEDS, ">f4"), COUNTED),
    "npy of version 3": (npy(SPEEDS.astype(">u8"), (3, 0)), PLACED),
    "npy in halves": (npy((SPEEDS / 100).astype("f2")), PLACED | {"Scale": 100}),
    "npy in bytes": (npy((SPEEDS / 100).astype("u1")), PLACED | {"Scale": 100}),
    "npy section in Fortran order": (npy(np.asfortranarray(SPEEDS[None, :, None])), PLACED),
    "raw big-endian": (SPEEDS.astype(">f4").tobytes(), COUNTED),
    "raw doubles": ((SPEEDS / 1000).astype(">f8").tobytes(), COUNTED | {"Scale": 1000}),
    "raw integers": (SPEEDS.astype("<i4").tobytes(), COUNTED),
    "a record": (records([SPEEDS.tobytes()], "<q"), COUNTED),
    "records after their counts": (records([struct.pack(">ii", 3, 4), *(row.astype(">f4").tobytes() for row in SPEEDS)],
                                           ">i"), COUNTED),
    "rsf in one file": (f'{RSF} data_format="native_float" in="stdin"\n\f\f\4'.encode() + FLOATS, {}),
    "esri": (table(SPEEDS.T[::-1], ESRI), {}),
    "esri placed from below": (table(SPEEDS.T[::-1], ESRI), PLACED),
    "esri placed from above": (table(SPEEDS.T[::-1], ESRI), FROM_THE_TOP),
    "esri as a table": (table(SPEEDS.T[::-1], ESRI), FROM_THE_TOP | {"Axis order": "y, x"}),
    "rows": (table(ROWS), {}),
    "rows backwards": (table(ROWS[::-1]), COUNTED),
    "rows shuffled": (table(np.random.default_rng(1).permutation(ROWS)[:, ::-1], "Vp (m/s);z (m);x (m)\n", ";"), {}),
    "rows of several quantities": (table([(x, 0, y, v / 2, v) for x, y, v in ROWS], "# x y z vs vp\n"), {}),
    "rows in kilometres": (table(ROWS / 1000, "x (km),z (km),v (km/s)\n", ","), {"Spacing": "10, 10", "Scale": 1000}),
    "rows in depth": (table(ROWS * [1, -1, 1]), {"Spacing": "10, 10", "Origin": "100, 200", "Axis order": "x, y"}),
    "table in UTF-16": (table(SPEEDS).decode().encode("utf-16"), PLACED),
    "table of the size of floats": (table(SPEEDS / 1000, form="{:.1f}"), COUNTED | {"Scale": 1000}),
    "table under its counts": (table(SPEEDS, "3 4\n"), PLACED),
    "table wrapped by a format": (table(np.split(SPEEDS.ravel(), [5, 10])) + b"\x1a", COUNTED),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_known_by_its_content(kind):
    assert check(*FILES[kind]) == ""


def test_the_content_counts_for_more_than_the_name():
    check(segy(SPEEDS), PLACED, "model.txt")
    check(table(SPEEDS), PLACED, "model.sgy")


def test_floats_that_are_all_letters():
    assert np.float32(3.3).tobytes().isascii()
    run = Run(case(np.full(12, 3.3, "f4").tobytes(), COUNTED))
    assert run["energy"] == pytest.approx(50 / 3.3**2)


@pytest.mark.parametrize("count, revision", [(40001, 1), (70001, 2)])
def test_long_traces(count, revision):
    speeds = speed(X[:, :1], np.linspace(200, 230, count))
    content = segy(speeds, fields=[(3501, "B", revision), (3269, "I", count)], count=count % 2**16)
    check(content, PLACED | {"Spacing": f"10, {30 / (count - 1)}"})


def test_rsf_that_was_moved_with_its_samples():
    Path("model.rsf@").write_bytes(SPEEDS.T.astype(">f4").tobytes())
    header = 'n1=3 d1=10 o1=100 label1=Distance n2=4 d2=10 o2=200 label2="Depth" n3=1 data_format=xdr_float '
    assert check((header + 'in="/gone/model.rsf@"').encode(), {}) == ""


def test_rows_in_3d():
    rows = [(x, y, z, speed(x, z)) for z in (230, 215, 200) for x in (100, 120) for y in (0, 1)]
    run = Run(case(table(rows), {}) | {"Mesh/Lower": "100, 0, 200", "Mesh/Upper": "110, 1, 210",
                                       "Mesh/Cells": "4, 1, 4"})
    assert run["energy"] == pytest.approx(np.log(1900 * 1600 / (1500 * 2000)) / 800, rel=1e-3)


def with_last(value):
    return np.append(SPEEDS.ravel()[:-1], value).reshape(SPEEDS.shape)


@pytest.mark.parametrize("content, settings, word", [
    (npy(with_last(1e30)), PLACED, "unlikely"),
    (npy(with_last(99999)), PLACED, "unlikely"),
    (npy(with_last(2.6)), PLACED, "mixed units"),
    (table(SPEEDS, "# x down the rows\n"), PLACED, "seems to name coordinates"),
    (table(ROWS + [7000, 0, 0]), PLACED, "from 7100 to 7120")], ids=["huge", "marker", "km/s", "remark", "moved"])
def test_doubtful_files_run_with_a_warning(content, settings, word):
    assert word in check(content, settings)


def test_ieee_floats_that_are_said_to_be_ibm():
    content = segy(SPEEDS + 570.5, fields=[(3225, "H", 1)])
    assert "look like IEEE" in Run(case(content, PLACED), "--validate").errors


REFUSED = {
    "truncated segy": (segy(SPEEDS)[:-3], PLACED, "whole number of traces"),
    "uneven segy": (segy([SPEEDS[0], SPEEDS[1, :3], np.ones(5)]), PLACED, "differ in length"),
    "complex": (npy(SPEEDS + 0j), PLACED, "type"),
    "volume": (npy(np.ones((2, 3, 4))), PLACED, "section"),
    "packed": (gzip.compress(FLOATS), {}, "gzip"),
    "twice the floats": ((np.tile(SPEEDS, 2) / 1000).astype("f4").tobytes(), COUNTED, "24 float32"),
    "one record too many": (records([FLOATS[:16]] * 4), COUNTED, "Fortran records"),
    "lone rsf": (f"{RSF} in=gone.bin".encode(), {}, "gone.bin"),
    "esri with a gap": (table(np.where(SPEEDS == 2400, -9999, SPEEDS).T[::-1], ESRI), {}, "(120, 210), is missing"),
    "a row short": (table(np.delete(ROWS, -2, 0)), {}, "(120, 220), is missing"),
    "a row twice": (table([*ROWS, (100, 200, 1)], "x z v\n"), {}, "model:14"),
    "uneven rows": (table(ROWS ** [1, 9, 1]), {}, "evenly"),
    "unnamed quantities": (table(np.c_[ROWS, ROWS[:, 2] / 2]), {}, "2 more columns"),
    "a profile": (table(ROWS[:4, 1:], "depth vp\n"), PLACED, "coordinates"),
    "turned table": (table(SPEEDS.T), COUNTED, "wrong order"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_what_could_be_misread_is_refused(kind):
    content, settings, words = REFUSED[kind]
    assert words in refusal(case(content, settings))


def test_a_grid_past_the_memory_is_named():
    huge = case(b"", PLACED | {"Samples": "16384, 16384"})
    with open("model", "wb") as file:
        file.truncate(1 << 30)
    message = refusal(huge, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30)))
    assert "model: this grid needs about 1 GiB" in message and "Crop" in message
