"""Variance and cost against the accuracy of u."""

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

    from ._options import Options


@dataclass(frozen=True, kw_only=True)
class StudyRow:
    """One method with one u, as in the `rows` of `zerovar study --json`."""

    solver: str | None
    resolution: int | None
    method: str
    solver_value: float | None
    solver_error: float | None
    solver_error_is_bound: bool | None
    relative_error: float | None
    residual: float | None
    variance: float | None
    variance_is_bound: bool | None
    predicted_variance: float | None
    variance_ratio: float | None
    variance_ratio_is_bound: bool | None
    solve_seconds: float | None
    seconds_to_target: float | None
    estimate: float | None
    interval: Interval | None
    samples: int
    status: str
    recommended: bool
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Slope:
    """The line of log variance against log solver error, for one solver and method."""

    solver: str
    method: str
    slope: float
    std_error: float | None
    points: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Study(Reported):
    """How good must u be, and what does it buy?"""

    name: str | None
    question: str
    target: str | None
    reference: float | None
    plain: StudyRow
    rows: list[StudyRow]
    slopes: list[Slope]
    recommended: StudyRow | None
    status: str
    warnings: list[str]
    seconds: float

    def to_pandas(self) -> pd.DataFrame:
        """A table of the rows."""
        return table_of(self.rows)


def study(
    problem: Problem,
    *,
    resolutions: Iterable[float] = (),
    solvers: Iterable[str] = (),
    methods: Iterable[str] = (),
    reference: float | None = None,
    **options: Unpack[Options],
) -> Study:
    """Measure each method with each solver at each resolution; by default, those that suit.

    `reference` is the true answer, if it is known. `samples` is per row.
    """
    sizes = [int(size) if float(size).is_integer() else size for size in resolutions]
    answer = _core.study(problem, sizes, _names(solvers), _names(methods), reference, options)
    document = json.loads(answer.json())
    fields = document["studies"][0]
    rows = [record(StudyRow, row) for row in document["rows"]]
    return record(
        Study,
        fields | {"reference": fields["reference"] and fields["reference"]["value"]},
        plain=record(StudyRow, fields["plain"]),
        rows=rows,
        slopes=[record(Slope, slope) for slope in fields["slopes"]],
        recommended=next((row for row in rows if row.recommended), None),
        _text=answer.text().rstrip(),
        _page=answer.html(),
    )


def _names(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)
