"""Plain simulation of reaction networks, against rebop and GillesPy2."""

from pathlib import Path

from . import peer, zerovar
from .agreement import STANDARD_ERRORS
from .batches import REPEATS, Batch, measure, paths_per_second, pooled
from .processes import RunError
from .ratios import rounded
from .report import Findings, Table, heading
from .settings import BENCHMARKS, Settings

# Each horizon gives a path 500,000 events or more, so that a peer's cost per call counts little.
HORIZONS = {
    BENCHMARKS / "vilar.prism": 200,
    BENCHMARKS / "networks/dimers.prism": 75,
    BENCHMARKS / "networks/epidemic.prism": 400,
}
WORKERS = {"rebop": "rebop_paths", "GillesPy2": "gillespy2_paths"}


def compare_networks(settings: Settings, findings: Findings) -> None:
    heading(
        "Reaction networks, one core against one core",
        f"Paths a second to a horizon with --method plain, the median of {REPEATS} batches. Process"
        " start, reading the model and compiling are left out. The ratio is zerovar's rate over"
        " the peer's. rebop runs through its Python interface, dense or sparse, whichever is"
        " faster; its Rust macros, by its own account 2 or 3 times as fast, are not measured."
        " GillesPy2's SSACSolver is compiled with -O3 -march=native, which it does not do by"
        f" itself. Means agree within {STANDARD_ERRORS} standard errors of their difference.",
    )
    table = Table({"network": 8, "simulator": 9, "paths/s": 8, "ratio": 6, "mean": 20, "": 0})
    for model in HORIZONS:
        _compare(model, settings, table, findings)


def _compare(model: Path, settings: Settings, table: Table, findings: Findings) -> None:
    name = model.stem
    try:
        ours = _our_batches(model, settings)
    except RunError as error:
        table.row(name, "zerovar", "-", "-", "-", findings.zerovar_failed(name, error))
        return
    table.row(name, "zerovar", rounded(paths_per_second(ours)), "", pooled(ours))
    arguments = [model, HORIZONS[model], settings.batch_seconds]
    for tool, worker in WORKERS.items():
        try:
            theirs = [Batch(*row) for row in peer.ask(worker, arguments, settings, one_core=True)]
        except RunError as error:
            table.row("", tool, "-", "-", "-", findings.peer_failed(name, tool, error))
            continue
        rate = paths_per_second(theirs)
        ratio = paths_per_second(ours) / rate
        remarks = findings.check(name, tool, pooled(ours), pooled(theirs))
        remarks += f", {tool} wins" if ratio < 1 else ""
        table.row("", tool, rounded(rate), rounded(ratio), pooled(theirs), remarks)


def _our_batches(model: Path, settings: Settings) -> list[Batch]:
    question = [model, "--property", f"R=? [ I={HORIZONS[model]} ]", "--method", "plain"]

    def simulate(paths: int, seed: int) -> Batch:
        flags = ["--threads", 1, "--samples", paths, "--seed", seed]
        result = zerovar.estimate([*question, *flags], settings, one_core=True)
        if result.status == "limit":
            raise RunError("a batch did not end within the time limit")
        return Batch(result.samples, result.seconds, result.answer.value, result.variance)

    return measure([simulate], settings.batch_seconds)
