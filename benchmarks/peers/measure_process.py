"""What the program costs as a process: its start, and its memory."""

import statistics

from . import zerovar
from .processes import RunError
from .ratios import rounded
from .report import Findings, Table, heading, say
from .settings import BENCHMARKS, Settings

QUEUE = BENCHMARKS / "probes/queue.prism"
LATTICE = BENCHMARKS / "probes/lattice.prism"
FEW_JUMPS, MANY_JUMPS = 4, 12  # The lattice's two kinds.
STARTS = 11
MEBIBYTE = 2**20


def measure_process(settings: Settings, findings: Findings) -> None:
    for title, measure in (
        ("From start to answer", _start),
        ("The size of a table", _tables),
        ("Memory against samples", _samples),
        ("Memory against its limit", _memory_limits),
    ):
        try:
            measure(title, settings)
        except RunError as error:
            say(findings.zerovar_failed(title, error))


def _start(title: str, settings: Settings) -> None:
    heading(title, f"Wall time over {STARTS} runs with default flags, on a chain of 21 states.")
    table = Table({"question": 22, "median, ms": 0, "least": 6, "most": 6})
    for question in ("R=? [ S ]", "P=? [ F<=10 q=20 ]"):
        runs = [zerovar.estimate([QUEUE, "--property", question], settings) for _ in range(STARTS)]
        times = [1000 * run.wall_seconds for run in runs]
        table.row(question, *(rounded(pick(times)) for pick in (statistics.median, min, max)))


def _tables(title: str, settings: Settings) -> None:
    heading(
        title,
        "`zerovar solve --solver truncation` for a discounted reward, on walks with a fixed number"
        " of transitions a state. Bytes are the peak resident memory less that of a tiny table."
        " Both they and the seconds include solving the equations.",
    )
    idle = zerovar.footprint(["solve", *_lattice(FEW_JUMPS, 10), "--no-guarantees"], settings)
    table = Table({"states": 10, "transitions": 0, "peak, MiB": 0, "bytes/state": 0, "seconds": 0})
    small, large = settings.states, 10 * settings.states
    bytes_per_state, seconds = {}, {}
    for jumps in (FEW_JUMPS, MANY_JUMPS):
        for states in (small, large):
            run = zerovar.footprint(
                ["solve", *_lattice(jumps, states), "--no-guarantees"], settings
            )
            solver = run.result["solver"]
            if solver["resolution"] != states:
                say(f"A limit stopped the table short of {states:,} states; try a lower --states.")
                return
            seconds[jumps, states] = solver["seconds"]
            bytes_per_state[jumps, states] = size = (run.peak_bytes - idle.peak_bytes) / states
            figures = (run.peak_bytes / MEBIBYTE, size, solver["seconds"])
            table.row(f"{states:,}", f"{jumps * states:,}", *map(rounded, figures))
    few, many = bytes_per_state[FEW_JUMPS, large], bytes_per_state[MANY_JUMPS, large]
    per_transition = (many - few) / (MANY_JUMPS - FEW_JUMPS)
    growth = [rounded(seconds[n, large] / seconds[n, small]) for n in (FEW_JUMPS, MANY_JUMPS)]
    say(
        f"The larger tables take {few - FEW_JUMPS * per_transition:.0f} bytes a state plus"
        f" {per_transition:.0f} a transition. Ten times the states take {' and '.join(growth)}"
        " times as long."
    )


def _samples(title: str, settings: Settings) -> None:
    heading(title, "Peak resident memory of --method plain, on short paths.")
    table = Table({"samples": 11, "peak, MiB": 0, "seconds": 0})
    question = [QUEUE, "--property", "R=? [ I=0.5 ]", "--method", "plain"]
    for samples in (10**6, 10**8):
        run = zerovar.footprint(["run", *question, "--samples", samples], settings)
        figures = (run.peak_bytes / MEBIBYTE, run.result["seconds"])
        table.row(f"{run.result['samples']:,}", *map(rounded, figures))


def _memory_limits(title: str, settings: Settings) -> None:
    heading(title, "Peak resident memory of a controlled run that asks for more states than fit.")
    table = Table({"limit, MiB": 0, "peak, MiB": 0, "states": 10, "": 0})
    arguments = ["run", *_lattice(MANY_JUMPS, 10**8), "--method", "control", "--samples", 10_000]
    for limit in (64, 256):
        run = zerovar.footprint([*arguments, "--memory-limit", f"{limit}M"], settings)
        peak = run.peak_bytes / MEBIBYTE
        states = f"{run.result['solver']['resolution']:,}" if run.result["solver"] else "-"
        table.row(limit, rounded(peak), states, "within" if peak <= limit else "OVER")


def _lattice(jumps: int, states: int) -> list[object]:
    # With no horizon, u is one number a state.
    question = ["--const", f"jumps={jumps}", "--running", "w*x + y*z", "--discount-rate", 2]
    return [LATTICE, *question, "--solver", "truncation", "--resolution", states]
