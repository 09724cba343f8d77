"""Times rebop on a network. Arguments: MODEL HORIZON SECONDS."""

import json
import sys
from pathlib import Path

import numpy as np
import rebop

from ..batches import Simulator, measure, timed
from ..networks import Network, read_network


def simulator(network: Network, horizon: float, *, sparse: bool) -> Simulator:
    system = rebop.Gillespie()
    for reaction in network.reactions:
        # A number as the rate means mass action, which is faster than an expression.
        system.add_reaction(
            reaction.rate, list(reaction.reactants.elements()), list(reaction.products.elements())
        )

    def simulate(paths: int, seed: int) -> list[float]:
        name = network.observed
        options = {"rng": np.random.default_rng(seed), "sparse": sparse, "var_names": [name]}
        runs = (system.run(network.start, horizon, nb_steps=1, **options) for _ in range(paths))
        return [float(run[name].values[-1]) for run in runs]

    return timed(simulate)


def main(model: str, horizon: str, seconds: str) -> None:
    network = read_network(Path(model))
    ways = [simulator(network, float(horizon), sparse=sparse) for sparse in (False, True)]
    print(json.dumps(measure(ways, float(seconds))))


if __name__ == "__main__":
    main(*sys.argv[1:])
