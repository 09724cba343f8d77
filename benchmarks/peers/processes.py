"""Runs a command within limits, so that no crash or hang of its own can end the benchmarks."""

import contextlib
import os
import resource
import signal
import subprocess
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from .settings import ROOT


class RunError(Exception):
    """A program gave no answer. The message says why, in a line."""


class TimeLimitError(RunError):
    """It was still running at its limit."""


@dataclass(frozen=True)
class Limits:
    seconds: float
    gigabytes: float | None = None  # Of address space.
    one_core: bool = False

    def impose(self) -> None:
        """Restrict the calling process, and with it those that it starts."""
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if self.gigabytes is not None:
            size = int(self.gigabytes * 2**30)
            resource.setrlimit(resource.RLIMIT_AS, (size, size))
        if self.one_core:
            os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


@dataclass(frozen=True)
class Finished:
    output: str
    seconds: float


def run(command: Sequence[object], limits: Limits, good_exits: Collection[int] = (0,)) -> Finished:
    """Run a command in the project's root, and raise RunError unless it ends well."""
    began = time.perf_counter()
    try:
        process = subprocess.Popen(
            [str(word) for word in command],
            cwd=ROOT,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            errors="replace",
            start_new_session=True,
            preexec_fn=limits.impose,
        )
    except OSError as error:
        raise RunError(f"cannot start {command[0]}: {error.strerror}") from None
    with process:
        try:
            output, errors = process.communicate(timeout=limits.seconds)
        except subprocess.TimeoutExpired:
            raise TimeLimitError(f"no answer in {limits.seconds:g} s") from None
        finally:
            # The whole group, since a peer may have started a compiler or a solver.
            if process.returncode is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
    if process.returncode not in good_exits:
        raise RunError(_reason(process.returncode, errors))
    return Finished(output, time.perf_counter() - began)


def _reason(status: int, errors: str) -> str:
    if "MemoryError" in errors or "bad_alloc" in errors:
        return "out of memory"
    if status < 0:
        return f"ended by a signal: {signal.strsignal(-status)}"
    # The message follows Python's traceback, if there is one, and precedes any quoted input.
    last = errors.rpartition("Traceback (most recent call last):")[2]
    messages = [line for line in last.splitlines() if line[:1].strip()]
    return messages[0][:200] if messages else f"exit status {status}"
