"""Finds the program, calls it, and turns what it prints into progress, warnings and exceptions."""
import itertools
import json
import os
import shutil
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .errors import ComputationError, Error, InputError, warn
from .job import Job

PACKAGE = Path(__file__).resolve().parent
EMPTY_CASE = PACKAGE / "settings.prm"
ERROR, WARNING = "splitwave: ", "Warning: "

# Open MPI 4 and 5 otherwise refuse more ranks than cores, and the root user of a container.
MPI_DEFAULTS = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
                "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def installed(name: str) -> Path | None:
    """`cmake --install` notes where the program is, and the launcher of the MPI that it was built with."""
    record = PACKAGE / "installation.json"
    return PACKAGE / json.loads(record.read_text(encoding="utf-8"))[name] if record.exists() else None


def first_executable(*candidates: Path | str | None) -> str | None:
    return next(filter(None, (shutil.which(str(candidate)) for candidate in candidates if candidate)), None)


def find_program() -> Path:
    chosen = os.environ.get("SPLITWAVE_PROGRAM") or installed("program")
    in_checkout = PACKAGE.parents[2] / "build/splitwave" if PACKAGE.match("contrib/python/splitwave") else None
    found = first_executable(chosen) if chosen else first_executable(in_checkout, "splitwave")
    if found is None:
        raise Error(f"The program {chosen or 'splitwave'} was not found. Build or install it, or name it in the "
                    "environment variable SPLITWAVE_PROGRAM.")
    return Path(found).resolve()


def launch_words(ranks: int, launcher: Sequence[str] | None) -> list[str]:
    if ranks < 1 or ranks != int(ranks):
        raise InputError(f"ranks = {ranks!r}: it must be a whole number, 1 or more.")
    if isinstance(launcher, str):
        raise TypeError("The launcher is a list of words, as in ['srun', '--mpi=pmix'].")
    if ranks == 1 and not launcher:
        return []
    name, *options = launcher or [first_executable(installed("launcher")) or "mpiexec"]
    if shutil.which(name) is None:
        raise Error(f"{name}, which starts the ranks, was not found. Install MPI, or give another launcher.")
    return [name, *options, "-n", str(int(ranks))]


def readable(line: str) -> str:
    return os.fsencode(line).decode(errors="replace").replace(str(EMPTY_CASE), "the settings")


def message_in(complaints: list[str]) -> str:
    """The program's own message, without the framed notices that mpirun adds."""
    own = itertools.dropwhile(lambda line: not line.startswith(ERROR), complaints)
    return "\n".join(itertools.takewhile(lambda line: not line.startswith("-" * 20), own)).removeprefix(ERROR)


def failure(status: int, complaints: list[str]) -> Error:
    if message := message_in(complaints):
        return {2: InputError, 3: ComputationError}.get(status, Error)(message)
    cause = f"by the signal '{signal.strsignal(-status)}'" if status < 0 else f"with status {status}"
    hint = " The machine may have run out of memory." if status in (-signal.SIGKILL, 128 + signal.SIGKILL) else ""
    return Error("\n".join([f"The program ended {cause}.{hint}", *complaints[-40:]]))


def call(arguments: Sequence[str], ranks: int = 1, launcher: Sequence[str] | None = None,
         show: Callable[[str], object] | None = None) -> str:
    """Returns the standard output, of which `show` gets each line as it comes."""
    program = find_program()
    log, complaints = [], []
    job = Job([*launch_words(ranks, launcher), str(program), *arguments], MPI_DEFAULTS | dict(os.environ))
    try:
        for line, is_complaint in job.lines():
            if not is_complaint:
                log.append(line)
                if show:
                    show(readable(line))
            elif line.startswith(WARNING):
                warn(readable(line.removeprefix(WARNING)))
            else:
                complaints.append(readable(line))
    except BaseException as reason:
        job.ask_to_stop(program)
        last_words = message_in([readable(line) for line, is_complaint in job.lines() if is_complaint])
        if isinstance(reason, KeyboardInterrupt) and last_words:
            reason.args = (last_words,)
        raise
    finally:
        job.close()  # A second Ctrl-C comes straight here.
    if job.process.returncode != 0:
        raise failure(job.process.returncode, complaints)
    for line in complaints:  # A plugin's, or MPI's.
        print(line, file=sys.stderr)
    return "\n".join(log)
