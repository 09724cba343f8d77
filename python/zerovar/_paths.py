"""Plain paths, and exact draws of a queue."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import Problem
from ._records import rows_from

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack

    from ._options import Options


@dataclass(frozen=True, kw_only=True, eq=False)
class Paths:
    """A row for each point: path number `path` is in the state `states` from `time` on."""

    variables: list[str]
    path: NDArray[np.int64]
    time: NDArray[np.float64]
    states: NDArray[np.float64]
    is_complete: bool  # False if the time limit or the memory limit came first.

    def to_pandas(self) -> pd.DataFrame:
        """A column for each variable, indexed by path and time."""
        import pandas as pd

        index = pd.MultiIndex.from_arrays([self.path, self.time], names=["path", "time"])
        return pd.DataFrame(self.states, index=index, columns=self.variables)


def sample(problem: Problem, **options: Unpack[Options]) -> Paths:
    """Run `samples` plain paths, or one, until the question's `until` or `horizon` ends them.

    For the long run of a queue or a random walk, each path is one exact draw.
    """
    data, is_complete = _core.sample(problem, options)
    rows = rows_from(data, 2 + len(problem.variables))
    return Paths(
        variables=problem.variables,
        path=rows[:, 0].astype(np.int64),
        time=rows[:, 1],
        states=rows[:, 2:],
        is_complete=is_complete,
    )
