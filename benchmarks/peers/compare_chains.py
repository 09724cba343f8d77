"""The time to a precision on chains, against Storm and against plain simulation."""

import math
from collections.abc import Sequence
from dataclasses import replace

from . import peer, zerovar
from .agreement import STANDARD_ERRORS, Answer
from .cases import Case
from .processes import RunError, TimeLimitError
from .ratios import Figure, summary
from .report import Findings, Table, heading, say
from .settings import Settings

# Storm aims at 1e-6, but its default methods can stop early.
STORM_TOLERANCE = 1e-4
# A wider interval rests on too few events to be scaled up.
WIDEST_TO_SCALE = 0.3

Runs = Sequence[tuple[Case, zerovar.Result]]


def run_auto(cases: Sequence[Case], settings: Settings, findings: Findings) -> Runs:
    heading(
        "Chains: zerovar's own choice, all cores",
        "The wall time of `zerovar run`, from process start, to the relative error asked at 95%"
        " confidence. The time of a run that falls short is a lower bound (>).",
    )
    table = Table(
        {"case": _width(cases), "asked": 5, "seconds": 8, "answer": 24, "method": 22, "": 0}
    )
    runs = []
    for case in cases:
        asked = f"{100 * case.rel_error:g}%"
        try:
            result = zerovar.estimate(case.arguments(), settings)
        except RunError as error:
            table.row(case.name, asked, "-", "-", "-", findings.zerovar_failed(case.name, error))
            continue
        remarks = [] if result.converged else [f"FELL SHORT ({result.status})"]
        if case.reference is not None:
            reference = Answer.exact(case.reference)
            word = findings.check(
                case.name, "the reference", _trusted(result), reference, case.slack
            )
            remarks.append(f"reference: {word}")
        table.row(case.name, asked, _time(result), result.answer, result.method, ", ".join(remarks))
        runs.append((case, result))
    return runs


def compare_storm(runs: Runs, settings: Settings, findings: Findings) -> None:
    heading(
        "Chains: against Storm, all cores allowed to both",
        "Storm computes more digits: it aims at six, where zerovar is asked for two or three. It"
        " runs its sparse engine with its default settings, which work on one core. Its time"
        " includes building the model, but not starting Python; a time-out is a lower bound (>)."
        f" The ratio is Storm's time over zerovar's. Answers agree within {STANDARD_ERRORS}"
        f" standard errors plus {STORM_TOLERANCE:g} of the value.",
    )
    widths = {"states": 10, "Storm, s": 8, "zerovar, s": 8, "ratio": 8, "Storm's answer": 14}
    table = Table({"case": _width([case for case, _ in runs]), **widths, "": 0})
    ratios = []
    for case, ours in runs:
        arguments = [case.model, case.properties or "", case.constants, case.question]
        try:
            storm = peer.ask("storm_answer", arguments, settings, one_core=False)
        except TimeLimitError:
            seconds, states, shown = Figure(settings.time_limit, may_be_more=True), "-", "-"
            remarks = "Storm timed out"
        except RunError as error:
            remarks = findings.peer_failed(case.name, "Storm", error)
            table.row(case.name, "-", "-", _time(ours), "-", "-", remarks)
            continue
        else:
            answer = Answer.exact(storm["value"])
            seconds, states, shown = Figure(storm["seconds"]), f"{storm['states']:,}", str(answer)
            slack = max(case.slack, STORM_TOLERANCE * abs(answer.value))
            remarks = findings.check(case.name, "Storm", _trusted(ours), answer, slack)
        ratios.append(ratio := seconds / _time(ours))
        remarks += _outcome("Storm", ratio, ours)
        table.row(case.name, states, seconds, _time(ours), ratio, shown, remarks)
    say(summary(ratios, len(runs)))


def compare_plain(runs: Runs, settings: Settings, findings: Findings) -> None:
    short = replace(settings, time_limit=min(settings.time_limit, 2.5 * settings.batch_seconds))
    heading(
        "Chains: against --method plain, all cores for both",
        f"Plain simulation runs for {short.time_limit:g} s at most. Beyond that its time is scaled"
        " up (~) by the square of the error still to lose, or is a lower bound (>) if it saw too"
        " few events. The ratio is its time over that of auto. Answers agree within"
        f" {STANDARD_ERRORS} standard errors of their difference.",
    )
    widths = {"plain, s": 11, "auto, s": 8, "ratio": 11, "plain's answer": 24}
    table = Table({"case": _width([case for case, _ in runs]), **widths, "": 0})
    ratios = []
    for case, auto in runs:
        try:
            # Another seed, so that the two answers are independent.
            plain = zerovar.estimate([*case.arguments(), "--method", "plain", "--seed", 2], short)
        except RunError as error:
            remarks = findings.peer_failed(case.name, "plain", error)
            table.row(case.name, "-", _time(auto), "-", "-", remarks)
            continue
        seconds = scaled_time(plain, case.rel_error)
        ratios.append(ratio := seconds / _time(auto))
        remarks = findings.check(case.name, "plain", _trusted(auto), _trusted(plain))
        remarks += _outcome("plain", ratio, auto)
        table.row(case.name, seconds, _time(auto), ratio, _trusted(plain), remarks)
    say(summary(ratios, len(runs)))


def scaled_time(result: zerovar.Result, rel_error: float) -> Figure:
    """Find the time that a run would have needed to reach the error."""
    if result.status != "limit" or not result.answer.known:
        return _time(result)
    reached = result.answer.relative_error
    factor = max(1, min(reached, WIDEST_TO_SCALE) / rel_error) ** 2
    return Figure(result.wall_seconds * factor, may_be_more=reached > WIDEST_TO_SCALE, scaled=True)


def _time(result: zerovar.Result) -> Figure:
    return Figure(result.wall_seconds, may_be_more=not result.converged)


def _trusted(result: zerovar.Result) -> Answer:
    """Drop an interval that the program itself disowns."""
    if result.status == "unreliable":
        return Answer(result.answer.value, -math.inf, math.inf)
    return result.answer


def _outcome(rival: str, ratio: Figure, ours: zerovar.Result) -> str:
    short = "" if ours.converged else ", zerovar fell short"
    return short + (f", {rival} WINS" if ratio.is_loss else "")


def _width(cases: Sequence[Case]) -> int:
    return max((len(case.name) for case in cases), default=0)
