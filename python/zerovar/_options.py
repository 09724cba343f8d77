"""The keywords that estimate, solve, study and sample share."""

from typing import TypedDict


class Options(TypedDict, total=False):
    """Each means what the command line's flag of the same name does. None is the default."""

    rel_error: float | None
    abs_error: float | None
    samples: float | None
    confidence: float | None
    seed: int | None
    threads: int | None
    time_limit: float | None
    memory_limit: float | None  # In bytes.
    steps: int | None
    method: str | None
    solver: str | None
    resolution: float | None
