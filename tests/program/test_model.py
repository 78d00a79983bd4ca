"""The independent model still gives the values that are stored in tests/reference."""
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import TESTS


def renew(*arguments):
    return subprocess.run([sys.executable, TESTS / "renew-references", *arguments], capture_output=True, text=True)


def test_stored_values_are_reproduced():
    cases = ["core/inclusion-leapfrog", "core/inclusion-splitting-p1", "degrees/block-p1-splitting",
             "open/point-source"]
    done = renew("--check", *[TESTS / f"reference/{case}.prm" for case in cases])
    assert done.returncode == 0 and done.stdout.count("the same") == len(cases), done.stdout + done.stderr


def test_changed_value_is_noticed_and_made_again():
    case = shutil.copy(TESTS / "reference/open/point-source.prm", "case.prm")
    values = json.loads((TESTS / "reference/open/point-source.json").read_text())
    right = values["traces"]["a"][70]
    values["traces"]["a"][70] *= 1.01
    Path("case.json").write_text(json.dumps(values))
    done = renew("--check", case)
    assert done.returncode == 1 and "DIFFERENT" in done.stdout
    assert renew(case).returncode == 0
    assert json.loads(Path("case.json").read_text())["traces"]["a"][70] == pytest.approx(right, rel=1e-4)
