"""A running program with all that it starts, none of which outlives it."""
import contextlib
import ctypes
import os
import selectors
import signal
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

PR_SET_PDEATHSIG = 1
prctl = ctypes.CDLL(None).prctl


class Job:
    """It has a session of its own, so that Ctrl-C reaches Python alone, which then stops it in good order."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        # If Python is killed, the program gets SIGTERM. SIGPIPE stays ignored, so that it reaches its checkpoint.
        self.process = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            start_new_session=True, restore_signals=False,
            preexec_fn=lambda: prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGTERM)))
        assert self.process.stdout and self.process.stderr
        self.pipes = self.process.stdout, self.process.stderr
        self.selector = selectors.DefaultSelector()
        for pipe in self.pipes:
            self.selector.register(pipe, selectors.EVENT_READ, bytearray())

    def lines(self) -> Iterator[tuple[str, bool]]:
        """Each line as it is printed, and whether on standard error, until the job has ended."""
        while self.selector.get_map():
            had_ended = self.process.poll() is not None  # Asked first, or its last words could be missed.
            ready = self.selector.select(timeout=0.2)
            if not ready and had_ended:
                self.kill()  # What it started still holds the pipes.
                return
            for key, _ in ready:
                received, pending = os.read(key.fd, 1 << 16), key.data
                pending += received
                if not received:
                    self.selector.unregister(key.fileobj)
                    pending += b"\n" if pending else b""
                while (end := pending.find(b"\n")) >= 0:
                    line = os.fsdecode(bytes(pending[:end])).lstrip("\0")  # Open MPI 5 ends a notice with one.
                    del pending[:end + 1]
                    yield line, key.fileobj is self.process.stderr
        self.process.wait()

    def ask_to_stop(self, program: Path) -> None:
        """The ranks are asked directly where they can be, as mpirun would give them only a second to save."""
        ranks = [member for member, executable in self.members().items() if executable == program]
        for rank in ranks:
            send(rank, signal.SIGTERM)
        if not ranks:
            self.process.terminate()

    def kill(self) -> None:
        while members := self.members():
            for member in members:
                send(member, signal.SIGKILL)
            time.sleep(0.01)
        self.process.wait()

    def close(self) -> None:
        self.kill()
        self.selector.close()
        for pipe in self.pipes:
            pipe.close()

    def members(self) -> dict[int, Path]:
        """What each live process of the session runs. A process group would not do: each rank has its own."""
        found = {}
        for number in map(int, filter(str.isdigit, os.listdir("/proc"))):
            with contextlib.suppress(OSError):
                if os.getsid(number) == self.process.pid:
                    found[number] = Path(f"/proc/{number}/exe").readlink()
        return found


def send(process: int, number: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.kill(process, number)
