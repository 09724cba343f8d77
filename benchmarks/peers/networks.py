"""Reads a reaction network off its PRISM file, so that every simulator gets the same one.

Only mass action is understood, written as in vilar.prism: one command a line, whose rate is a
number times the reactants, such as `2*A*B` or `2*A*(A-1)`, and one species as the reward.
"""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Reaction:
    rate: float
    reactants: Counter[str]
    products: Counter[str]


@dataclass(frozen=True)
class Network:
    start: dict[str, int]
    reactions: list[Reaction]
    observed: str


def read_network(path: Path) -> Network:
    text = re.sub(r"//.*", "", path.read_text())
    start = {name: int(count) for name, count in re.findall(r"(\w+) : int init (\d+);", text)}
    reactions = [_reaction(*parts) for parts in re.findall(r"-> (\S+) : (.*);", text)]
    observed = re.findall(r"true : (\w+);", text)
    if len(reactions) != text.count("->") or len(observed) != 1:
        raise ValueError(f"{path} is not written as a mass-action network")
    return Network(start, reactions, observed[0])


def _reaction(rate: str, updates: str) -> Reaction:
    constant, *factors = rate.split("*")
    reactants = Counter(factor.removeprefix("(").removesuffix("-1)") for factor in factors)
    products = reactants.copy()
    for name, change in re.findall(r"\((\w+)'=\1([+-]\d+)\)", updates):
        products[name] += int(change)
    return Reaction(float(constant), reactants, +products)
