"""What a run takes from the machine, and how it lives beside other programs."""
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import PROGRAM, SQUARE, Run, box, case_text, refusal
from jobs import LONG, freeze_when, has_reached, peek, start


def test_second_run_is_kept_out():
    first = start(LONG)
    freeze_when(first, lambda: has_reached(0.5))
    try:
        before = {file: file.read_bytes() for file in Path("out").iterdir()}
        assert "in use by another run" in refusal(SQUARE, "--overwrite", output="out", ranks=2)
        assert {file: file.read_bytes() for file in Path("out").iterdir()} == before
        Run(SQUARE, "--validate", output="out")
    finally:
        first.kill()
        first.wait()
    assert Path("out/splitwave.lock").exists()
    assert Run(SQUARE, "--overwrite", output="out")["steps"] == 20
    assert not Path("out/splitwave.lock").exists()


def test_run_whose_directory_is_moved_leaves_the_next_one_alone():
    first = start(LONG)
    freeze_when(first, lambda: has_reached(0.5) and not Path("out/unfinished.tmp").exists())
    try:
        Path("out").rename("moved")
        Run(SQUARE, output="out")
        before = {file: file.read_bytes() for file in Path("out").iterdir()}
    finally:
        first.send_signal(signal.SIGCONT)
    assert "was moved" in first.communicate()[1] and first.returncode == 1
    assert {file: file.read_bytes() for file in Path("out").iterdir()} == before


def under_parent(case, before="", after=""):
    """Runs the case from a Python program, and returns what that prints."""
    Path("typed.prm").write_text(case_text(case))
    script = f"import subprocess, sys\n{before}\nsubprocess.check_call(sys.argv[1:])\n{after}"
    return subprocess.check_output([sys.executable, "-c", script, PROGRAM, "typed.prm", "--output", "out", "--quiet"],
                                   text=True)


def test_peak_memory_is_the_runs_own():
    own = Run(SQUARE)["peak_mib"]
    under_parent(SQUARE, before=f"held = b'x' * ({int(own) + 200} << 20)")
    assert json.loads(peek("summary.json"))["peak_mib"] == pytest.approx(own, abs=50)


def writing(case):
    """The kernel's counts: `syscw` of calls, and `wchar` of bytes."""
    lines = under_parent(case, after="print(open('/proc/self/io').read().strip())").splitlines()
    return {name: int(count) for name, count in (line.split(":") for line in lines)}


def test_snapshots_cost_in_proportion_to_their_number():
    case = SQUARE | box(2, 1) | {"Integrator/Model": "leapfrog"}
    few, many = (writing(case | {"Output/Snapshots": n, "Time/End": n * 0.005})["wchar"] for n in (50, 500))
    assert many < 11 * few
    assert len(ElementTree.parse("out/solution.pvd").findall("Collection/DataSet")) == 500


def test_collection_is_valid_during_a_run():
    job = start(LONG | {"Output/Snapshots": 100, "Checkpoint/Steps": 0})
    try:
        for t in 0.4, 1.2, 2:
            freeze_when(job, lambda: has_reached(t))
            entries = ElementTree.parse("out/solution.pvd").findall("Collection/DataSet")
            assert len(entries) >= int(t / 0.06) - 1
            assert [entry.get("file") for entry in entries] == [f"solution-{k + 1:05}.vtu" for k in range(len(entries))]
            job.send_signal(signal.SIGCONT)
    finally:
        job.kill()
        job.wait()


def test_state_takes_few_writes():
    """Most of the 3,200 cells are in the layer."""
    case = SQUARE | box(2, 40) | {"Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.3, "Time/End": 0.001,
                                  "Partition/Subdomains": 8, "Output/Snapshots": 0}
    assert writing(case)["syscw"] < 100


def test_only_one_thread_computes():
    """The pools of TBB and OpenMP stay once they have started, and CHOLMOD starts its own for a large factor."""
    def threads(settings):
        job = start(SQUARE | {"Time/End": 1e3, "Time/Step": 0.001} | settings)
        freeze_when(job, lambda: peek("receivers.csv").count(b"\n") > 2)
        count = len(os.listdir(f"/proc/{job.pid}/task"))
        job.kill()
        job.wait()
        Path("out/receivers.csv").unlink()
        return count

    factored = box(2, 40) | {"Integrator/Model": "crank nicolson", "Solver/Model": "cholesky"}
    assert threads(factored) == threads(box(2, 1) | {"Integrator/Model": "leapfrog"})


@pytest.mark.parametrize("variables, warns", [
    ({"SLURM_STEP_NUM_TASKS": "4", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}, True),
    ({"SLURM_NTASKS": "4", "SLURM_PROCID": "2"}, True),
    ({"PMI_SIZE": "4"}, True),
    ({"SLURM_NTASKS": "4", "SLURM_PROCID": "0"}, False),
    ({"SLURM_STEP_NUM_TASKS": "1", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}, False)],
    ids=["srun", "srun without its step", "another MPI's launcher", "batch script", "srun of one task"])
def test_tasks_that_mpi_did_not_join(variables, warns):
    assert ("srun --mpi=pmix" in Run(SQUARE, env=os.environ | variables).errors) == warns


def test_tasks_that_mpi_joined():
    assert not Run(SQUARE, ranks=2, env=os.environ | {"SLURM_STEP_NUM_TASKS": "2"}).errors
