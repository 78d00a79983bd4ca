"""Receivers from tables as spreadsheets save them. At t = 0, u = x + 10 y + 100 z tells where each one is."""
from pathlib import Path

import pytest

from harness import SQUARE, Run, box, refusal

CASE = SQUARE | {"Receivers/a/Position": None, "Initial values/U": "x + 10*y + 100*z", "Time/End": 0.005,
                 "Integrator/Model": "leapfrog", "Output/Snapshots": 0, "Mesh/Lower": "-2e6, -2e6",
                 "Mesh/Upper": "2e6, 2e6", "Mesh/Cells": "2, 2"}
CUBE = CASE | box(3, 1) | {"Mesh/Lower": None}


def tables(*contents):
    case = {}
    for k, content in enumerate(contents):
        Path(f"{k}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        case |= {f"Receivers/r{k}/Model": "file", f"Receivers/r{k}/File": f"{k}.csv"}
    return case


def first_values(run):
    return {name: values[0] for name, values in run.series().items() if name != "t"}


def test_forms_of_one_table():
    forms = ["x,y\n0.5,-1\n1250.25,2", "\ufeffLine 7, x, y;;\r\n;;\r\nY;id;X\r\n-1;a;0,5\r\n;;\r\n2;b;1.250,25\r\n;;",
             "x (m)\ty [m]\n0,5\t\u22121\n1\u00a0250,25\t2\n".encode("utf-16"),
             "sep=;\rx;z\rm;m\r.5;-1\r1250.25;2\r\x1a",
             '"a ""title"",\nx,y"\n"x","y",note\n"0,5" ,-1,"one,\ntwo"\n"1250,25",2,5" pipe\n',
             "Points x y\n# x (m)  y (m)\n  5e-1 \t-1\n# 3 4\n1.25025D3 2 \n", "x|y|z\n0.5|-1|0\nx|y|z\n1,250.25|2|\n",
             "Höhe\nx;y\n0,500;-1,000\n1250,250;2,000\n".encode("latin-1")]
    run = Run(CASE | tables(*forms))
    assert first_values(run) == pytest.approx({f"r{k}_{row}": value for k in range(len(forms))
                                               for row, value in enumerate([-9.5, 1270.25])}, abs=1e-6)
    assert run.errors == ""


def test_names_stay_text_across_ranks_and_a_resume():
    case = CUBE | tables('Name,z,y,x\n007,.1,.2,.3\n=1+1,0,0,1\n"a,\n""b""",0,1,0\n,1,0,0\n'
                         '007,1,1,1\n#3,0,1,1\nt,1,0,1')
    run = Run(case, ranks=2)
    expected = {"007": 12.3, "'=1+1": 1, 'a, "b"': 10, "r0_3": 100, "007 (r0_4)": 111, "#3": 11, "t (r0_6)": 101}
    assert first_values(run) == pytest.approx(expected) and "row 6: the name '007' is taken" in run.errors
    assert first_values(Run(case | {"Time/End": 0.01}, "--resume", output=run.directory)) == pytest.approx(expected)
    assert "different problem" in refusal(CUBE | tables("x,y,z\n0,0,0"), "--resume", output=run.directory)


@pytest.mark.parametrize("content, words", [
    ("1,2\n3,4", "no row names the columns"),
    ("x,y\n\n", "no position below"),
    ("title\nx,y,X\n1,2,3", "row 2: two columns are named 'x'"),
    ("x,y\n1,2\n\n#N/A,4", "row 4: x = '#N/A' is not a finite"),
    ("name;x;y\na;1;2\nb;3;", "row 3: y is missing"),
    ("x;y\n1.5.26;2", "row 2: x = '1.5.26'"),
    ("x,y\n1,5,2,5", "row 2: it has 4 cells"),
    ("id x y h\n1 2 3", "row 2: it has 3 cells"),
    ('x,y\n"1,250",2', "row 2: '1,250' may have decimals"),
    ("x;y\n0,5;1\n1.250;2", "row 3: '1.250' may have decimals"),
    ("id,x,y\na,1,2\nb,3,4\nTotal,4,6", "row 4: this looks like a row of totals"),
    ("x,y,z\n1,2,3", "row 2: z = '3', but the mesh is 2D"),
    ("PK\3\4\0\0sheet", "Save the sheet as CSV"),
    pytest.param("x,y\n" + "1,2\n" * 100_001, "row 100002: the table has more positions than the limit", id="long")])
def test_bad_tables(content, words):
    assert words in refusal(CASE | tables(content))


@pytest.mark.parametrize("ranks", [1, 2])
def test_row_outside_the_mesh(ranks):
    assert "0.csv, row 5: the point (0, 2, 0) lies outside" in refusal(CUBE | tables("title\nx,y,z\n0,0,0\n\n0,2,0"),
                                                                       ranks=ranks)


def test_missing_axis_and_silent_row():
    assert "no column 'z'" in refusal(CUBE | tables("x,y\n0,0"))
    case = CASE | tables("x,y\n0,0\n0,2e6") | {"Boundaries/top/Model": "dirichlet"}
    assert "0.csv, row 3: the point" in Run(case).errors
