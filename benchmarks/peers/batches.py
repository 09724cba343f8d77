"""Measures the rate of any simulator in the same way: timed batches of paths."""

import itertools
import statistics
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .agreement import Answer

REPEATS = 3
# zerovar steps many paths at once, and a batch of very few would time its idle lanes.
FEWEST_PATHS = 64


class Batch(NamedTuple):
    paths: int
    seconds: float
    mean: float
    variance: float


Simulator = Callable[[int, int], Batch]  # Takes a number of paths and a seed.


def timed(simulate: Callable[[int, int], Sequence[float]]) -> Simulator:
    """Make a simulator of a function that returns the last value of each path."""

    def batch(paths: int, seed: int) -> Batch:
        began = time.perf_counter()
        values = simulate(paths, seed)
        seconds = time.perf_counter() - began
        return Batch(paths, seconds, statistics.fmean(values), statistics.variance(values))

    return batch


def measure(simulators: Sequence[Simulator], seconds: float) -> list[Batch]:
    """Run batches of about the given length, with the fastest of the ways to use one tool."""
    trials = [(_trial_rate(simulator, seconds / 8), simulator) for simulator in simulators]
    rate, fastest = max(trials, key=lambda trial: trial[0])
    paths = FEWEST_PATHS * max(1, round(rate * seconds / FEWEST_PATHS))
    return [fastest(paths, seed) for seed in range(1, REPEATS + 1)]


def _trial_rate(simulator: Simulator, seconds: float) -> float:
    batches = (simulator(4**power, 1) for power in itertools.count(1))
    batch = next(batch for batch in batches if batch.seconds >= seconds)
    return batch.paths / batch.seconds


def paths_per_second(batches: Sequence[Batch]) -> float:
    return statistics.median(batch.paths / batch.seconds for batch in batches)


def pooled(batches: Sequence[Batch]) -> Answer:
    """Combine batches of one size."""
    mean = statistics.fmean(batch.mean for batch in batches)
    variance = statistics.fmean(batch.variance for batch in batches)
    return Answer.of_mean(mean, variance, sum(batch.paths for batch in batches))
