"""Probabilities and expectations of Markov models, with intervals.

>>> problem = zerovar.load("tandem.prism", "S=? [ q1 + q2 >= 40 ]")
>>> zerovar.estimate(problem, rel_error=0.01).interval
"""

from ._approximation import Approximation, Guarantee, solve
from ._core import InputError, Problem
from ._core import version as __version__
from ._loading import from_matrix, load, load_all
from ._paths import Paths, sample
from ._result import Result, Solver, estimate, to_pandas
from ._study import Slope, Study, StudyRow, study

__all__ = [
    "Approximation",
    "Guarantee",
    "InputError",
    "Paths",
    "Problem",
    "Result",
    "Slope",
    "Solver",
    "Study",
    "StudyRow",
    "__version__",
    "estimate",
    "from_matrix",
    "load",
    "load_all",
    "sample",
    "solve",
    "study",
    "to_pandas",
]
