"""The Python package in an interpreter of its own: interrupted, killed and installed."""
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from harness import BUILD, PROGRAM, ROOT, SQUARE, Run
from jobs import has_reached, wait_until

CHECKOUT = {"PYTHONPATH": str(ROOT / "contrib/python"), "SPLITWAVE_PROGRAM": str(PROGRAM)}
ENDLESS = SQUARE | {"Integrator/Model": "leapfrog", "Time/End": 1e4, "Output/Snapshots": 0, "Checkpoint/Minutes": 0}


@pytest.fixture
def start():
    """As from a terminal, whose Ctrl-C goes to a whole process group."""
    started = []

    def start_python(case, ranks):
        script = f"import splitwave; splitwave.run({case}, ranks={ranks}, output='out')"
        started.append(subprocess.Popen([sys.executable, "-c", script], env=os.environ | CHECKOUT, text=True,
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True,
                                        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)))
        return started[-1]

    yield start_python
    for python in started:
        python.kill()


def working_here():
    """The names of the other processes in this test's folder."""
    names = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "cwd").readlink() == Path.cwd() and int(process.name) != os.getpid():
                names.append((process / "comm").read_text().strip())
        except OSError:
            pass
    return names


@pytest.mark.parametrize("ranks", [1, 2])
def test_ctrl_c_leaves_a_checkpoint_and_no_process(start, ranks):
    python = start(ENDLESS, ranks)
    assert any(line.startswith("Mesh:") for line in python.stdout)
    wait_until(python, lambda: has_reached(0.01))
    assert working_here().count("splitwave") == ranks
    os.killpg(python.pid, signal.SIGINT)
    errors = python.communicate(timeout=60)[1]
    assert "KeyboardInterrupt: Stopped by a signal" in errors and working_here() == []

    stop = float(Path("out/receivers.csv").read_text().splitlines()[-1].split(",")[0])
    script = f"import splitwave; splitwave.run({ENDLESS}, {{'Time/End': {stop + 0.1}}}, output='out', resume=True)"
    assert "Resuming" in subprocess.check_output([sys.executable, "-c", script], env=os.environ | CHECKOUT, text=True)


@pytest.mark.parametrize("ranks", [1, 2])
def test_ctrl_c_while_gmsh_meshes(start, ranks):
    Path("slow.geo").write_text("For k In {1:1e9}\nEndFor\n")
    python = start({"Mesh/Model": "file", "Mesh/File": "slow.geo", "Materials/default/Kappa": 1, "Time/End": 1}, ranks)
    wait_until(python, lambda: "splitwave-gmsh" in working_here())
    os.killpg(python.pid, signal.SIGINT)
    assert "KeyboardInterrupt" in python.communicate(timeout=60)[1] and working_here() == []


@pytest.mark.parametrize("ranks", [1, 2])
def test_run_ends_with_a_killed_python(start, ranks):
    python = start(ENDLESS, ranks)
    wait_until(python, lambda: has_reached(0.01))
    python.kill()
    python.communicate()
    deadline = time.monotonic() + 60
    while working_here() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert working_here() == [] and Path("out/checkpoint.bin").exists()


def install_in_prefix():
    subprocess.run(["cmake", "--install", BUILD, "--prefix", "first"], check=True)
    return Path("first").rename("a prefix").resolve()


def unpack_debian_package():
    subprocess.run(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd(),
                    "-D", "CPACK_DEBIAN_PACKAGE_SHLIBDEPS=OFF"], check=True)  # That search takes minutes.
    subprocess.run(["dpkg-deb", "--extract", *Path().glob("*.deb"), "root"], check=True)
    return Path("root/usr").resolve()


@pytest.mark.parametrize("install", [install_in_prefix, unpack_debian_package])
def test_installed_package_finds_its_own_program(install):
    prefix = install()
    packages = prefix / "lib/python3/dist-packages"
    assert (packages / "splitwave/py.typed").exists()
    assert not any(str(ROOT).encode() in file.read_bytes() for file in (packages / "splitwave").iterdir())
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("PYTHONPATH", "SPLITWAVE_PROGRAM", "LD_LIBRARY_PATH")}
    case = SQUARE | {"Sources/s/Frequency": 2, "Sources/s/Position": "0.6, 0.5"}
    survey = case | {"Shots/Model": "line", "Shots/From": "0.4, 0.5", "Shots/To": "0.6, 0.5"}
    script = f"""import splitwave
print(splitwave.run({survey}, ranks=2, output='out', progress=False).shots[1].traces['a'][-1])
print(splitwave.program.find_program())"""
    value, program = subprocess.check_output([sys.executable, "-c", script], text=True,
                                             env=environment | {"PYTHONPATH": str(packages)}).splitlines()
    assert Path(program) == prefix / "bin/splitwave"
    assert float(value) == Run(case).series()["a"][-1]
    subprocess.run([prefix / "bin/splitwave-plot", "out/shot-0002"], env=environment, check=True)
    assert Path("out/shot-0002/traces.png").exists()
