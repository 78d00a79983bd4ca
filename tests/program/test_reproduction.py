import json
import os
import subprocess
import sys
from pathlib import Path

from harness import PROGRAM, ROOT


def reproduce(*arguments):
    return subprocess.run([sys.executable, ROOT / "benchmarks/reproduce.py", "--size", "smallest", *arguments],
                          check=True, capture_output=True, text=True,
                          env=os.environ | {"SPLITWAVE_PROGRAM": str(PROGRAM)})


def test_smallest_reproduction():
    reproduce()
    folder = Path("output/benchmarks/paper-smallest")
    assert {file.stem for file in folder.glob("*.png")} == {"steps", "limits", "snapshots", "partition"}
    errors = next(line for line in (folder / "errors.md").read_text().splitlines() if "L² error" in line)
    split, whole = map(float, errors.split("|")[2:4])
    assert abs(split / whole - 1) < 1e-3 and whole < 0.1
    limits = json.loads((folder / "limits.json").read_text())
    assert all(2 < limit / int(overlap) < 6 for overlap, limit in limits.items())
    assert "Running" not in reproduce("--only", "errors").stderr
