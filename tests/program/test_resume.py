import json
import os
import resource
import shutil
import signal
import struct
from pathlib import Path

import numpy as np
import pytest

from harness import BUILD, INTEGRATORS, SQUARE, TESTS, Run, compare, distance, refusal
from jobs import LONG, freeze_when, has_reached, kill_when, peek, start, wait_until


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


@pytest.mark.parametrize("is_killed", [False, True])
def test_slow_disk_loses_no_checkpoint(is_killed):
    """Slurm signals each rank and waits. mpirun does not wait, and kills them."""
    case = LONG | {"Checkpoint/Steps": 0, "Time/End": 1e4, "Output/Snapshots": 0}
    job = start(case, ranks=2, env=os.environ | {"LD_PRELOAD": str(BUILD / "tests/libslow_disk.so")})
    wait_until(job, lambda: has_reached(0.1))
    ranks = [int(pid) for pid in Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()]
    for rank in ranks:
        os.kill(rank, signal.SIGTERM)
    wait_until(job, lambda: Path("waiting").exists() and Path("waiting").read_text())
    if is_killed:
        os.kill(int(Path("waiting").read_text()), signal.SIGKILL)
    is_announced = any("with a checkpoint" in line for line in job.stderr)
    is_there_by_then = Path("out/checkpoint.bin").exists()
    job.communicate()
    assert is_announced == is_there_by_then == (not is_killed)

    reached = float(peek("receivers.csv").splitlines()[-1].split(b",")[0])
    case["Time/End"] = reached + 0.2
    resumed = Run(case, "--resume", output="out")
    assert f"Resuming from step {round(reached / 0.004)}," in resumed.log
    assert compare(resumed, Run(case))["relative_energy"] < 1e-10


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


@pytest.mark.parametrize("integrator", INTEGRATORS)
@pytest.mark.parametrize("step", ["auto", 0.005])
def test_short_extension_does_not_set_the_step(integrator, step):
    case = SQUARE | {"Integrator/Model": integrator, "Time/Step": step, "Output/SEG-Y": "true"}
    for end in 1e-4, 0.25, 0.2501, 0.5:
        extended = Run(case | {"Time/End": end}, "--resume", output="out")
    whole = Run(case | {"Time/End": 0.5})
    assert len(extended.series()["t"]) <= whole["steps"] + 5
    assert compare(extended, whole)["relative_l2_u"] < 1e-3


@pytest.mark.parametrize("settings, words", [
    ({"Materials/default/Kappa": 2}, "Materials/default/Kappa was '1' and is now '2'"),
    ({"Discretization/Degree": 1}, "Discretization/Degree"),
    ({"Mesh/Cells": "6, 7"}, "Mesh/Cells"),
    ({"Boundaries/top/Value": 1}, "Boundaries/top is new"),
    ({"Receivers/a/Position": None}, "Receivers/a is gone")])
def test_different_problem_is_refused(settings, words):
    Run(SQUARE, output="out")
    assert words in refusal(SQUARE | settings, "--resume", output="out")


def square_script(wall, opening, left=0):
    """The script's own text never changes, so only the mesh can tell."""
    Path("square.geo").write_text('Include "parts.geo";\n')
    Path("parts.geo").write_text(f"""
        Point(1) = {{{left}, 0, 0, 8}}; Point(2) = {{{left} + 16, 0, 0, 8}};
        Point(3) = {{{left} + 16, 16, 0, 8}}; Point(4) = {{{left}, 16, 0, 8}};
        Line(1) = {{1, 2}}; Line(2) = {{2, 3}}; Line(3) = {{3, 4}}; Line(4) = {{4, 1}};
        Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}}; Physical Surface(9) = {{1}};
        Transfinite Curve{{1:4}} = 2; Transfinite Surface{{1}};
        Physical Curve("wall") = {{{wall}}}; Physical Curve("open") = {{{opening}}};
        """)
    return {"Mesh/File": "square.geo", "Materials/default/Speed": 1, "Initial values/U": "y", "Time/End": 1,
            "Boundaries/wall/Model": "neumann", "Boundaries/open/Model": "absorbing"}


def test_other_sides_are_another_problem():
    Run(square_script("1", "2, 3"), output="out")
    assert "Resuming" in Run(square_script("1", "3, 2"), "--resume", output="out", ranks=2).log
    for wall, opening in ("2, 3", "1"), ("1", "2, 3, 4"):
        assert "boundary groups" in refusal(square_script(wall, opening), "--resume", output="out")


def test_moved_mesh_is_noticed_in_map_coordinates():
    Run(square_script("1", "2", left=5e6), output="out")
    assert "have moved" in refusal(square_script("1", "2", left=5e6 + 0.1), "--resume", output="out")


def checksum(content):
    total = len(content)
    for first in range(0, len(content), 8):
        total = (total ^ int.from_bytes(content[first:first + 8], "little")) + 0x9E3779B97F4A7C15
        for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
            total %= 2**64
            total = (total ^ total >> shift) * factor
    return total


def forget(state, *names):
    """Makes it the state of a program that did not know what these names start."""
    content = state.read_bytes()
    end = 40 + struct.unpack_from("<Q", content, 24)[0]
    header = json.loads(content[40:end])
    known = header["progress"]["identity"]
    header["progress"]["identity"] = {key: value for key, value in known.items() if not key.startswith(names)}
    assert all(any(key.startswith(name) for key in known) for name in names)
    printed = json.dumps(header).encode()
    state.write_bytes(content[:24] + struct.pack("<QQ", len(printed), checksum(printed)) + printed + content[end:])


def test_parameter_newer_than_the_state_had_its_default():
    Run(SQUARE, output="out")
    forget(Path("out/state.bin"), "Materials/default/Density", "Initial values/V", "Absorbing layer/")
    assert "Initial values/V was '0'" in refusal(SQUARE | {"Initial values/V": 1}, "--resume", output="out")
    layer = {"Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.2}
    assert "Absorbing layer/Model was 'none'" in refusal(SQUARE | layer, "--resume", output="out")
    assert "Resuming" in Run(SQUARE | {"Initial values/V": "0.0"}, "--resume", output="out").log


def test_older_state_still_knows_its_dirichlet_sides():
    fixed = {"Boundaries/wall/Model": "dirichlet"}
    Run(square_script("1", "2") | fixed, output="out")
    forget(Path("out/state.bin"), "what the boundary groups hold")
    assert "other sides" in refusal(square_script("3", "2") | fixed, "--resume", output="out")


@pytest.mark.parametrize("old, new", [(b"\n", b"\r\n"), (b"\n0,", b"\n0.000,"), (b"t,a", b"t,b")])
def test_edited_traces_are_not_written_on(old, new):
    Run(SQUARE, output="out")
    Path("out/receivers.csv").write_bytes(peek("receivers.csv").replace(old, new))
    before = {file: file.read_bytes() for file in Path("out").iterdir()}
    assert "receivers.csv was changed" in refusal(SQUARE | {"Time/End": 0.2}, "--resume", output="out")
    assert {file: file.read_bytes() for file in Path("out").iterdir()} == before


# The fresh run makes its own fit of Q, which may end elsewhere on another machine.
@pytest.mark.parametrize("version, case, tolerance", [(1, "case.prm", 1e-10), (2, "losses.prm", 1e-6)])
def test_stored_states_keep_opening(version, case, tolerance):
    shutil.copytree(TESTS / f"states/version-{version}", "out")
    longer = [TESTS / "states" / case, "--set", "Time/End=0.6"]
    resumed = Run(*longer, "--resume", output="out")
    assert "Resuming from step 30" in resumed.log
    assert compare(resumed, Run(*longer))["relative_energy"] < tolerance
