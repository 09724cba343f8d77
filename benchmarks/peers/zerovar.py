"""Runs the program under test, and reads its JSON."""

import json
import math
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .agreement import Answer
from .processes import Limits, RunError, run
from .settings import Settings

_REFUSED, _FELL_SHORT = 2, 3  # Exit statuses.


@dataclass(frozen=True)
class Result:
    answer: Answer
    status: str
    method: str  # With the solver, if there was one.
    samples: int
    variance: float
    seconds: float  # By the program's own clock, which starts once the model is read.
    wall_seconds: float

    @property
    def converged(self) -> bool:
        return self.status == "converged"


@dataclass(frozen=True)
class Footprint:
    result: Any  # The JSON of the first result.
    peak_bytes: int


def estimate(arguments: Sequence[object], settings: Settings, *, one_core: bool = False) -> Result:
    """Answer one question with `zerovar run`."""
    command = _command(["run", *arguments], settings)
    finished = run(command, _limits(settings, one_core=one_core), (0, _FELL_SHORT))
    result = json.loads(finished.output)["results"][0]
    low, high = result["interval"]
    solver = result["solver"]
    return Result(
        answer=Answer(_number(result["estimate"]), _number(low), _number(high)),
        status=result["status"],
        method=f"{result['method']}/{solver['name']}" if solver else str(result["method"]),
        samples=result["samples"],
        variance=_number(result["variance"]),
        seconds=result["seconds"],
        wall_seconds=finished.seconds,
    )


def footprint(arguments: Sequence[object], settings: Settings) -> Footprint:
    """Run any command, and find its peak resident memory."""
    # GNU time, because the peak of a direct child starts at the size of this interpreter.
    with tempfile.NamedTemporaryFile("r") as peak:
        timer = ["time", "--quiet", "--format=%M", f"--output={peak.name}"]
        command = [*timer, *_command(arguments, settings)]
        finished = run(command, _limits(settings), (0, _FELL_SHORT))
        return Footprint(json.loads(finished.output)["results"][0], 1024 * int(peak.read()))


def questions(model: Path, properties: Path, settings: Settings) -> list[Any]:
    """List the questions of a file, as `zerovar check` describes them."""
    command = [settings.program, "check", model, properties, "--json"]
    limits = _limits(settings)
    # Refused questions leave a report. A faulty model leaves none, and then its error is wanted.
    output = run(command, limits, (0, _REFUSED)).output or run(command, limits).output
    if not (found := list(json.loads(output)["questions"])):
        raise RunError("it has no questions")
    return found


def _command(arguments: Sequence[object], settings: Settings) -> list[object]:
    return [settings.program, *arguments, "--time-limit", settings.time_limit, "--json"]


def _limits(settings: Settings, *, one_core: bool = False) -> Limits:
    # The program keeps to its own limits. This one is for a hang.
    return Limits(1.5 * settings.time_limit + 10, one_core=one_core)


def _number(value: float | str | None) -> float:
    return math.nan if value is None else float(value)
