"""Prints tables a row at a time, and keeps count of what went wrong."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field

from .agreement import Answer, agree


def say(text: str) -> None:
    print("\n" + textwrap.fill(text, 100), flush=True)


def heading(title: str, explanation: str) -> None:
    print(f"\n== {title}")
    say(explanation)


class Table:
    """Its widths are set beforehand, since a row can take minutes."""

    def __init__(self, widths: Mapping[str, int]) -> None:
        self._widths = [max(width, len(name)) for name, width in widths.items()]
        print()
        self.row(*widths)

    def row(self, *cells: object) -> None:
        padded = (str(cell).ljust(width) for cell, width in zip(cells, self._widths, strict=False))
        print("  ".join(padded).rstrip(), flush=True)


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)  # These make the exit status nonzero.
    gaps: list[str] = field(default_factory=list)  # Comparisons that could not be made.
    agreements: int = 0

    def zerovar_failed(self, problem: str, error: Exception) -> str:
        """Note the failure, and return the words for its row."""
        self.faults.append(f"{problem}: zerovar failed: {error}")
        return "zerovar FAILED"

    def peer_failed(self, problem: str, peer: str, error: Exception) -> str:
        self.gaps.append(f"{problem}: {peer} did not answer: {error}")
        return f"{peer} did not answer"

    def check(self, problem: str, peer: str, ours: Answer, theirs: Answer, slack: float = 0) -> str:
        """Compare two answers, and return the words for their row."""
        if not (ours.known and theirs.known):
            return "unchecked"
        if agree(ours, theirs, slack):
            self.agreements += 1
            return "agree"
        self.faults.append(f"{problem}: zerovar gives {ours}, but {peer} gives {theirs}")
        return "DISAGREE"

    def conclude(self) -> int:
        """Print the findings, and return the exit status."""
        for title, lines in (("Not compared", self.gaps), ("Faults", self.faults)):
            if lines:
                print(f"\n== {title}\n", *lines, sep="\n")
        if not self.faults:
            say(f"No answers disagree, of {self.agreements} pairs compared.")
        return 1 if self.faults else 0
