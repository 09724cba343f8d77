from pathlib import Path

import pytest
import zerovar

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def _in_examples(monkeypatch):
    monkeypatch.chdir(EXAMPLES)


@pytest.fixture
def tandem():
    """The mean number of customers is 6."""
    return zerovar.load("tandem.prism", "R=? [ S ]")


@pytest.fixture
def call():
    """The Black-Scholes price is 10.450584."""
    return zerovar.load("studies/black-scholes.toml")
