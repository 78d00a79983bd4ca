"""What plugins written against version 0.1.0 rely on. tests/plugins has their source."""
import re
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, SQUARE, TESTS, Run, box, compare, distance


def test_every_released_header_is_installed():
    subprocess.run(["cmake", "--install", BUILD, "--prefix", "prefix"], check=True, capture_output=True)
    headers = re.findall(r"#include <(.*)>", (TESTS / "plugins/released_headers.cc").read_text())
    assert len(headers) == 92
    assert [header for header in headers if not Path("prefix/include", header).is_file()] == []


@pytest.mark.parametrize("dim, ranks", [(2, 1), (2, 2), (3, 2)])
def test_integrator_derived_from_staggered_agrees_with_leapfrog(dim, ranks):
    case = SQUARE | box(dim, 14 if dim == 2 else 5) | {
        "Plugin libraries": BUILD / "tests/libstaggered_leapfrog.so", "Time/Step": 0.002, "Time/End": 0.3,
        "Absorbing layer/Model": "pml", "Absorbing layer/Sides": "right", "Absorbing layer/Thickness": 0.4,
        "Boundaries/top/Model": "absorbing", "Boundaries/left/Model": "dirichlet", "Boundaries/left/Value": "y*t",
        "Sources/s/Position": ", ".join(["0.45"] * dim), "Sources/s/Frequency": 3, "Sources/s/Delay": 0.1,
        "Receivers/a/Position": ", ".join(["0.33"] * dim)}
    own = Run(case | {"Integrator/Model": "own leapfrog"}, ranks=ranks)
    built_in = Run(case | {"Integrator/Model": "leapfrog"})
    assert own["integrator"] == "own leapfrog" and compare(own, built_in)["relative_energy"] < 1e-11
    assert distance(own.series()["a"], built_in.series()["a"]) < 1e-11
