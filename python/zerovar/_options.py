"""The keywords that estimate, solve, study and sample share."""

from typing import TypedDict


class Options(TypedDict, total=False):
    """Each means what the command line's flag of the same name does."""

    rel_error: float | None
    abs_error: float | None
    samples: float | None
    confidence: float
    seed: int
    threads: int | None
    time_limit: float
    memory_limit: float  # In bytes.
    steps: int | None
    method: str
    solver: str
    resolution: float | None
