"""What a run of the benchmarks was asked to do."""

from dataclasses import dataclass
from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parents[1]
ROOT = BENCHMARKS.parent


@dataclass(frozen=True)
class Settings:
    program: Path = ROOT / "build/release/bin/zerovar"
    peer_python: Path = ROOT / "build/venv/peers/bin/python"
    time_limit: float = 60  # Seconds, for either side on one problem.
    peer_gigabytes: float = 8
    batch_seconds: float = 2  # The length of a run that measures a rate.
    states: int = 50_000  # The smaller of the two tables that are weighed.
