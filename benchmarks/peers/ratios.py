"""Times and ratios that remember whether they are only bounds."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A positive number. With both `may_be` flags set, it says nothing."""

    value: float
    may_be_more: bool = False
    may_be_less: bool = False
    scaled: bool = False  # Up from a short run.

    def __truediv__(self, other: "Figure") -> "Figure":
        return Figure(
            self.value / other.value,
            may_be_more=self.may_be_more or other.may_be_less,
            may_be_less=self.may_be_less or other.may_be_more,
            scaled=self.scaled or other.scaled,
        )

    @property
    def is_loss(self) -> bool:
        """Whether a ratio is known to be below 1."""
        return self.value < 1 and not self.may_be_more

    def __str__(self) -> str:
        if self.may_be_more and self.may_be_less:
            return "unknown"
        bound = "> " if self.may_be_more else "< " if self.may_be_less else ""
        return bound + ("~" if self.scaled else "") + rounded(self.value)


def geometric_mean(figures: Sequence[Figure]) -> Figure:
    return Figure(
        statistics.geometric_mean(figure.value for figure in figures),
        may_be_more=any(figure.may_be_more for figure in figures),
        may_be_less=any(figure.may_be_less for figure in figures),
        scaled=any(figure.scaled for figure in figures),
    )


def summary(ratios: Sequence[Figure], cases: int) -> str:
    """State the mean of a peer's times over zerovar's, and what it leaves out."""
    reached = [ratio for ratio in ratios if not ratio.may_be_less]
    mean = geometric_mean(reached) if reached else "none"
    losses = sum(ratio.is_loss for ratio in ratios)
    text = f"Geometric mean: {mean}, over {len(reached)} of {cases} cases. zerovar loses {losses}."
    if short := len(ratios) - len(reached):
        flattering = geometric_mean([Figure(ratio.value) for ratio in ratios])
        text += (
            f" The mean leaves out {short} where zerovar fell short. With every run counted at the"
            f" time when it stopped, which flatters those, it is {flattering}."
        )
    return text


def rounded(value: float) -> str:
    """Write three significant digits."""
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= value < 1e7 else f"{value:.3g}"
