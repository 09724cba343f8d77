from collections import Counter
from pathlib import Path

import pytest

from benchmarks.peers.cases import Case, properties_beside, read_table
from benchmarks.peers.compare_networks import HORIZONS
from benchmarks.peers.networks import Reaction, read_network
from benchmarks.peers.settings import BENCHMARKS

TABLE = """\
group|name|model|properties|constants|property|reference|slack|rel_error|source
small|a|a.pm|-|-|"goal"|-|-|0.001|-
own-large|b|b/b.sm|b/b.props|N=2,T=1|full|1e-9|1e-13|0.02|exact
""".replace("|", "\t")


@pytest.fixture
def table(tmp_path: Path) -> Path:
    (tmp_path / "cases.tsv").write_text(TABLE)
    return tmp_path / "cases.tsv"


def test_the_large_cases_are_the_default(table: Path) -> None:
    folder = table.parent / "b"
    assert read_table(table) == [
        Case("b", folder / "b.sm", folder / "b.props", "N=2,T=1", "full", 0.02, 1e-9, 1e-13)
    ]


def test_a_dash_is_nothing_and_quotes_are_kept(table: Path) -> None:
    (case,) = read_table(table, "small")
    assert case.arguments() == [table.parent / "a.pm", "--property", '"goal"', "--rel-error", 0.001]


def test_a_group_must_match_whole(table: Path) -> None:
    with pytest.raises(ValueError, match="there are: own-large, small"):
        read_table(table, "own")


def test_a_short_row_is_an_error(table: Path) -> None:
    table.write_text(TABLE + "small\tc\n")
    with pytest.raises(ValueError, match="a row has no model"):
        read_table(table)


def test_the_default_cases_exist() -> None:
    assert all(case.model.is_file() for case in read_table(BENCHMARKS / "chains/cases.tsv"))


def test_models_of_a_family_share_their_properties(tmp_path: Path) -> None:
    (tmp_path / "ring.props").touch()
    assert properties_beside(tmp_path / "ring.5.pm") == tmp_path / "ring.props"
    assert properties_beside(tmp_path / "star.pm") is None


def test_every_network_is_read() -> None:
    assert [len(read_network(model).reactions) for model in HORIZONS] == [16, 6, 3]


def test_a_catalyst_is_kept_and_a_dimer_takes_two() -> None:
    reactions = read_network(BENCHMARKS / "networks/dimers.prism").reactions
    assert reactions[0] == Reaction(25, Counter(Gene=1), Counter(Gene=1, Rna=1))
    assert reactions[2] == Reaction(0.001, Counter(Protein=2), Counter(Dimer=1))
