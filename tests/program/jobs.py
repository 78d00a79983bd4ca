"""Runs the program in the background, into the folder "out", and catches it at a chosen moment."""
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import SQUARE, box, case_text, launch

LONG = SQUARE | box(2, 12) | {
    "Sources/s/Position": "0.45, 0.5", "Sources/s/Wavelet": "formula", "Sources/s/Signal": "sin(9*t)",
    "Absorbing layer/Model": "pml", "Absorbing layer/Thickness": 0.2, "Boundaries/left/Model": "absorbing",
    "Integrator/Overlap": 2, "Partition/Subdomains": 4, "Solver/Tolerance": 1e-12, "Time/End": 6, "Time/Step": 0.004,
    "Output/Snapshots": 6, "Checkpoint/Steps": 50}


def start(case, ranks=1, **options):
    Path("typed.prm").write_text(case_text(case))
    return subprocess.Popen(launch(ranks) + ["typed.prm", "--output", "out", "--resume"], stdin=subprocess.DEVNULL,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options)


def wait_until(process, condition):
    while not condition():
        assert process.poll() is None, "The run ended first: " + process.stderr.read()
        time.sleep(0.002)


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
