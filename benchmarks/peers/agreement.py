"""Decides whether two answers can be estimates of the same number."""

import math
from dataclasses import dataclass

# Chance alone exceeds this about once in 150,000 comparisons.
STANDARD_ERRORS = 4.5
_NORMAL_QUANTILE = 1.96


@dataclass(frozen=True)
class Answer:
    """An estimate with its 95% interval, which may be lopsided."""

    value: float
    low: float
    high: float

    @staticmethod
    def exact(value: float) -> "Answer":
        return Answer(value, value, value)

    @staticmethod
    def of_mean(mean: float, variance: float, samples: int) -> "Answer":
        half_width = _NORMAL_QUANTILE * math.sqrt(variance / samples)
        return Answer(mean, mean - half_width, mean + half_width)

    @property
    def known(self) -> bool:
        """False for a run that ended with no estimate, or with no bound on its error."""
        return self.low == self.high or math.isfinite(self.value + self.high - self.low)

    @property
    def relative_error(self) -> float:
        if self.low == self.high:
            return 0
        if not self.known or self.value == 0:
            return math.inf
        return (self.high - self.low) / 2 / abs(self.value)

    def __str__(self) -> str:
        if not self.known:
            return "unknown"
        if self.value == 0 and self.low != self.high:
            return f"0, below {self.high:.2g}"
        error = self.relative_error
        return f"{self.value:.6g}" + (f" +/- {100 * error:.2g}%" if error > 1e-6 else "")


def agree(first: Answer, second: Answer, slack: float = 0) -> bool:
    """Whether the gap is within the slack plus STANDARD_ERRORS of the difference."""
    if math.isinf(first.value) or math.isinf(second.value):
        return first.value == second.value
    lower, upper = sorted((first, second), key=lambda answer: answer.value)
    # Of each interval, only the side that faces the other answer counts.
    error = math.hypot(lower.high - lower.value, upper.value - upper.low) / _NORMAL_QUANTILE
    return upper.value - lower.value <= STANDARD_ERRORS * error + slack
