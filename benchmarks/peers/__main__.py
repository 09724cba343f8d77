"""Compare zerovar with its peers. The exit status is 1 if answers disagree or zerovar fails."""

import argparse
import math
import os
import re
import signal
import sys
from dataclasses import fields
from pathlib import Path

from .cases import Case, find_cases, read_table
from .compare_chains import compare_plain, compare_storm, run_auto
from .compare_networks import compare_networks
from .measure_process import measure_process
from .report import Findings
from .settings import BENCHMARKS, Settings

PARTS = ("networks", "storm", "plain", "process")


def absolute(text: str) -> Path:
    # Not resolved: the Python of a virtual environment is a link that leads out of it.
    return Path(text).absolute()


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    return math.ceil(positive(text))


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python3 -m benchmarks.peers", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    add("--models", type=absolute, metavar="FOLDER", help="take the chains from this folder")
    add("--group", default="", metavar="REGEX", help="the groups of its cases.tsv")
    add("--match", default="", metavar="REGEX", help="only chain cases with this in their name")
    for name, kind, meaning in (
        ("program", absolute, "the zerovar to measure"),
        ("peer_python", absolute, "the Python that has the peers"),
        ("time_limit", positive, "seconds for either side on one problem"),
        ("peer_gigabytes", positive, "a peer's address space"),
        ("batch_seconds", positive, "the length of a run that measures a rate"),
        ("states", count, "the smaller of the two tables that are weighed"),
    ):
        flag = "--" + name.replace("_", "-")
        add(flag, type=kind, default=getattr(Settings, name), help=meaning + " (%(default)s)")
    return parser


def choose_cases(flags: argparse.Namespace, settings: Settings, findings: Findings) -> list[Case]:
    if flags.models:
        cases = find_cases(flags.models, flags.group, settings, findings)
    else:
        cases = read_table(BENCHMARKS / "chains/cases.tsv", flags.group)
    if chosen := [case for case in cases if re.search(flags.match, case.name)]:
        return chosen
    raise ValueError(f"no case has '{flags.match}' in its name")


def main() -> int:
    parser = make_parser()
    flags = parser.parse_args()
    settings = Settings(**{field.name: getattr(flags, field.name) for field in fields(Settings)})
    if not os.access(settings.program, os.X_OK):
        parser.error(f"there is no program at {settings.program}; run make, or give --program")
    findings = Findings()
    wants_chains = "storm" in flags.only or "plain" in flags.only
    try:
        cases = choose_cases(flags, settings, findings) if wants_chains else []
    except (OSError, ValueError, re.error) as error:
        parser.error(str(error))

    if "networks" in flags.only:
        compare_networks(settings, findings)
    runs = run_auto(cases, settings, findings) if cases else []
    if "storm" in flags.only:
        compare_storm(runs, settings, findings)
    if "plain" in flags.only:
        compare_plain(runs, settings, findings)
    if "process" in flags.only:
        measure_process(settings, findings)
    return findings.conclude()


if __name__ == "__main__":
    # As an exception, SIGTERM too ends the program that is being measured.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
