import sys
from pathlib import Path

import pytest

from benchmarks.peers import peer
from benchmarks.peers.agreement import Answer
from benchmarks.peers.cases import Case
from benchmarks.peers.compare_chains import compare_storm
from benchmarks.peers.processes import Limits, RunError, run
from benchmarks.peers.report import Findings
from benchmarks.peers.settings import Settings
from benchmarks.peers.zerovar import Result


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("import absent_peer", "No module named 'absent_peer'"),
        ("import os; os.abort()", "ended by a signal"),
        ("bytearray(2**31)", "out of memory"),
    ],
)
def test_a_failure_has_a_reason(code: str, reason: str) -> None:
    with pytest.raises(RunError, match=reason):
        run([sys.executable, "-c", code], Limits(seconds=60, gigabytes=1))


def compare(folder: Path, script: str, time_limit: float = 60) -> Findings:
    """Compare two cases with a shell script in the place of Storm."""
    stand_in = folder / "python"
    stand_in.write_text(f"#!/bin/sh\n{script}\n")
    stand_in.chmod(0o755)
    ours = Result(Answer.exact(0.5), "converged", "numerical", 0, 0, 0.01, 0.01)
    runs = [(Case(name, Path(name), None, "", "goal", 0.001), ours) for name in ("one", "two")]
    findings = Findings()
    compare_storm(runs, Settings(peer_python=stand_in, time_limit=time_limit), findings)
    return findings


def test_a_failing_peer_is_reported_and_the_rest_go_on(tmp_path: Path) -> None:
    findings = compare(tmp_path, "echo broken >&2; exit 1")
    assert findings.gaps == [f"{name}: Storm did not answer: broken" for name in ("one", "two")]
    assert findings.conclude() == 0


def test_a_wrong_peer_is_a_fault(tmp_path: Path) -> None:
    findings = compare(tmp_path, """echo '{"value": 0.6, "states": 2, "seconds": 1}'""")
    assert findings.conclude() == 1


def test_a_time_out_is_a_lower_bound(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.setattr(peer, "START_SECONDS", 0)
    compare(tmp_path, "sleep 60", time_limit=0.1)
    assert "Geometric mean: > 10, over 2 of 2 cases" in capsys.readouterr().out
