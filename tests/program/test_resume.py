import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from harness import INTEGRATORS, SQUARE, TESTS, Run, box, case_text, compare, distance, launch, refusal

LONG = SQUARE | box(2, 12) | {
    "Sources/s/Position": "0.45, 0.5", "Sources/s/Wavelet": "formula", "Sources/s/Signal": "sin(9*t)",
    "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.2, "Boundaries/left/Model": "absorbing",
    "Integrator/Overlap": 2, "Partition/Subdomains": 4, "Solver/Tolerance": 1e-12, "Time/End": 6, "Time/Step": 0.004,
    "Output/Snapshots": 6, "Checkpoint/Steps": 50}


def start(case):
    Path("typed.prm").write_text(case_text(case))
    return subprocess.Popen(launch(1) + ["typed.prm", "--output", "out", "--resume"], stdout=subprocess.DEVNULL,
                            stderr=subprocess.PIPE, text=True)


def freeze_when(process, condition):
    """Leaves the process stopped at a moment when the condition holds."""
    while process.poll() is None:
        if condition():
            process.send_signal(signal.SIGSTOP)
            while Path(f"/proc/{process.pid}/stat").read_text().split()[2] not in "TZ":
                time.sleep(1e-4)
            if condition():
                return
            process.send_signal(signal.SIGCONT)
    pytest.fail("The run ended first: " + process.stderr.read())


def peek(name):
    """What a file holds so far. The run may remove it at any moment."""
    try:
        return Path("out", name).read_bytes()
    except FileNotFoundError:
        return b""


def has_reached(t):
    lines = peek("energy.csv").split(b"\n")[1:-1]
    return bool(lines) and float(lines[-1].split(b",")[0]) >= t


def kill_when(case, condition):
    process = start(case)
    freeze_when(process, condition)
    process.kill()
    process.wait()


def assert_same(resumed, whole, same_end=True):
    assert compare(resumed, whole)["relative_energy"] < 1e-10
    for name, column in (("receivers.csv", "a"), ("energy.csv", "energy"))[:1 + same_end]:
        assert np.array_equal(resumed.series(name)["t"], whole.series(name)["t"])
        assert distance(resumed.series(name)[column], whole.series(name)[column]) < 1e-10
    collections = [(run.directory / "solution.pvd").read_text().replace("pvtu", "vtu") for run in (resumed, whole)]
    assert collections[0] == collections[1]
    assert not list(resumed.directory.glob("checkpoint*"))


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_killed_run_goes_on_with_other_ranks(integrator):
    case = LONG | {"Integrator/Model": integrator, "Solver/Model": "sor"}
    kill_when(case, lambda: has_reached(0))
    kill_when(case, lambda: has_reached(0.7))
    kill_when(case | {"Checkpoint/Steps": 5},
              lambda: has_reached(2.1) and peek("unfinished.tmp").startswith(b"SPLITWAVE"))
    resumed = Run(case, "--resume", output="out", ranks=3)
    assert "Resuming from step" in resumed.log
    assert_same(resumed, Run(case))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_signal_stops_with_a_checkpoint(number):
    case = LONG | {"Checkpoint/Steps": 0}
    process = start(case)
    freeze_when(process, lambda: has_reached(0.5))
    process.send_signal(number)
    process.send_signal(signal.SIGCONT)
    assert process.wait() == 1 and "--resume" in process.stderr.read()
    assert "--overwrite" in refusal(case, output="out")
    assert_same(Run(case, "--resume", output="out"), Run(case))


def test_damaged_checkpoint_gives_way_to_the_one_before():
    kill_when(LONG, lambda: has_reached(1) and not Path("out/unfinished.tmp").exists())
    damaged = bytearray(Path("out/checkpoint.bin").read_bytes())
    damaged[len(damaged) // 2] ^= 1
    Path("out/checkpoint.bin").write_bytes(damaged)
    shutil.copytree("out", "hopeless")
    resumed = Run(LONG, "--resume", output="out")
    assert "damaged" in resumed.errors
    assert_same(resumed, Run(LONG))

    Path("hopeless/checkpoint-previous.bin").write_bytes(damaged[:-8])
    assert "damaged" in refusal(LONG, "--resume", output="hopeless")
    assert "Resuming" not in Run(LONG | {"Time/End": 0.1}, "--overwrite", output="hopeless").log


def test_full_disk_leaves_the_checkpoint_whole():
    kill_when(LONG, lambda: has_reached(1) and not Path("out/unfinished.tmp").exists())
    before, case = Path("out/checkpoint.bin").read_bytes(), LONG | {"Output/Snapshots": 0}
    message = refusal(case, "--resume", output="out", status=1,
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) - 1000,) * 2))
    assert "cannot be written" in message and Path("out/checkpoint.bin").read_bytes() == before
    assert compare(Run(case, "--resume", output="out"), Run(case))["relative_energy"] < 1e-10


def test_finished_run_can_be_extended():
    first = Run(LONG | {"Time/End": 3, "Output/Snapshots": 3}, "--resume", output="out", ranks=2)
    assert "starts from t = 0" in first.log
    assert_same(Run(LONG | {"Checkpoint/Steps": 0}, "--resume", output="out"), Run(LONG), same_end=False)
    assert Run(LONG | {"Time/End": 6.0101}, "--resume", output="out").series()["t"][-1] == 6.0101
    assert "End" in refusal(LONG | {"Time/End": 1}, "--resume", output="out")


@pytest.mark.parametrize("settings, words", [
    ({"Materials/default/Kappa": 2}, "Materials/default/Kappa was '1' and is now '2'"),
    ({"Discretization/Degree": 1}, "Discretization/Degree"),
    ({"Mesh/Cells": "6, 7"}, "Mesh/Cells"),
    ({"Boundaries/top/Value": 1}, "Boundaries/top is new"),
    ({"Receivers/a/Position": None}, "Receivers/a is gone")])
def test_different_problem_is_refused(settings, words):
    Run(SQUARE, output="out")
    assert words in refusal(SQUARE | settings, "--resume", output="out")


@pytest.mark.parametrize("stored", sorted(TESTS.glob("states/version-*")), ids=lambda folder: folder.name)
def test_stored_states_keep_opening(stored):
    shutil.copytree(stored, "out")
    longer = [TESTS / "states/case.prm", "--set", "Time/End=0.6"]
    resumed = Run(*longer, "--resume", output="out")
    assert "Resuming from step 30" in resumed.log
    assert compare(resumed, Run(*longer))["relative_energy"] < 1e-10
