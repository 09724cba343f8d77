"""u alone."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError, Problem
from ._records import Interval, notebook_view, record, rows_from
from ._result import Solver

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from ._options import Options

_STATES_IN_PLOTS = 1000


@dataclass(frozen=True, kw_only=True)
class Guarantee:
    """What one method would do with u, as in `zerovar solve --json`."""

    method: str
    variance: float | None
    variance_bound: float | None
    completion: float | None
    mean_steps: float | None
    note: str | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Approximation:
    """An approximate solution u. Call it to evaluate it; pass it to `estimate` to use it."""

    name: str | None
    question: str
    variables: list[str]
    solver: Solver
    value: float | None
    residual: float | None
    bounds: Interval
    warnings: list[str]
    _solved: _core.Approximation

    def __call__(self, *values: ArrayLike, **by_name: ArrayLike) -> NDArray[np.float64]:
        """u at time 0, given an array for each variable, in order or by name. They are broadcast.

        It is NaN beyond a table or a queue's cells; beyond a diffusion's grid it is that at the
        edge. In the long run it is a solution of Poisson's equation.
        """
        rest = self.variables[len(values) :]
        if len(values) > len(self.variables) or set(by_name) != set(rest):
            raise InputError(f"u needs a value for each of {', '.join(self.variables)}")
        arrays = np.broadcast_arrays(*values, *(by_name[name] for name in rest))
        states = np.ascontiguousarray(np.stack(arrays, axis=-1), dtype=np.float64)
        return rows_from(self._solved.evaluate(states), 1).reshape(arrays[0].shape)

    def guarantees(self) -> list[Guarantee]:
        """Work out each method's exact variance, for which the chain has to be tabulated."""
        fields = json.loads(self._solved.examine(1, True).json())["results"][0]
        return [record(Guarantee, item) for item in fields["guarantees"]]

    def to_pandas(self, states: int = 100_000) -> pd.DataFrame:
        """The variables, `u` and `residual` in at most so many states, the start first."""
        import pandas as pd

        own = ["u", "residual"]
        columns = [f"{name} (variable)" if name in own else name for name in self.variables] + own
        rows = rows_from(self._solved.examine(states, False).rows(), len(columns))
        return pd.DataFrame(rows, columns=columns)

    def to_html(self) -> str:
        """A page like that of `--report`."""
        return self._solved.examine(_STATES_IN_PLOTS, False).html()

    def __repr__(self) -> str:
        return self._solved.examine(1, False).text().rstrip()

    def _repr_html_(self) -> str:
        return notebook_view(repr(self), self.to_html())


def solve(problem: Problem, **options: Unpack[Options]) -> Approximation:
    """Find u, at `resolution` or else until its value settles to the precision asked."""
    solved = _core.solve(problem, options)
    fields = json.loads(solved.examine(1, False).json())["results"][0]
    solver = record(Solver, fields["solver"])
    return record(Approximation, fields, solver=solver, variables=problem.variables, _solved=solved)
