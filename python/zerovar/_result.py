"""Estimates."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _core
from ._core import Problem
from ._records import Interval, Reported, record, table_of

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from ._approximation import Approximation
    from ._options import Options


@dataclass(frozen=True, kw_only=True)
class Solver:
    """What a solver did."""

    name: str
    resolution: int
    value: float | None
    residual: float | None
    seconds: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Reported):
    """An answer. The attributes are the fields of `zerovar run --json`; what is unknown is None.

    An answer beyond the range of a float is inf or 0, and `log10_estimate` then gives its size.
    """

    name: str | None
    question: str
    estimate: float | None
    log10_estimate: float | None
    std_error: float | None
    interval: Interval
    confidence: float
    verdict: str | None
    status: str
    method: str
    solver: Solver | None
    choice: str | None
    samples: int
    steps: int
    step_size: float | None
    step_bias: float | None
    variance: float | None
    overlap_ratio: float | None
    seconds: float
    seed: int
    warnings: list[str]

    def to_pandas(self) -> pd.DataFrame:
        """A table of one row."""
        return table_of([self])


def estimate(
    problem: Problem, u: Approximation | None = None, **options: Unpack[Options]
) -> Result:
    """Answer the question, to a relative error of 0.01 unless the options say otherwise.

    Given a `u` from `solve`, the method is "control" unless it is "importance".
    Look at `status`: a run that falls short of its precision raises nothing.
    """
    if u is not None and not hasattr(u, "_solved"):
        raise TypeError(f"u must be what zerovar.solve returns, not {type(u).__name__}")
    if u is not None and options.get("method") is None:
        options["method"] = "control"
    answer = _core.estimate(problem, None if u is None else u._solved, options)
    fields = json.loads(answer.json())["results"][0]
    if "log10_estimate" in fields:
        fields["warnings"].append("the estimate is beyond the range of a float; see log10_estimate")
    solver = fields["solver"] and record(Solver, fields["solver"])
    return record(Result, fields, solver=solver, _text=answer.text().rstrip(), _page=answer.html())


def to_pandas(results: Iterable[Result]) -> pd.DataFrame:
    """A table with a row for each result."""
    return table_of(results)
