"""Times GillesPy2's compiled solver on a network. Arguments: MODEL HORIZON SECONDS."""

import json
import os
import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import gillespy2

from ..batches import measure, timed
from ..networks import Network, read_network


def prepare_compiler(folder: Path) -> None:
    """Put a g++ that optimises on the PATH: GillesPy2 passes no -O, and has no setting for it."""
    wrapper = folder / "g++"
    compiler = shutil.which("g++") or sys.exit("there is no g++")
    wrapper.write_text(f'#!/bin/sh\nexec {shlex.quote(compiler)} -O3 -march=native "$@"\n')
    wrapper.chmod(0o755)
    # GillesPy2 finds the SCons of a virtual environment only through the PATH.
    programs = Path(sys.executable).parent
    os.environ["PATH"] = os.pathsep.join([str(folder), str(programs), os.environ["PATH"]])


def translate(network: Network, horizon: float) -> Any:
    model = gillespy2.Model(name="network")
    for name, count in network.start.items():
        model.add_species(gillespy2.Species(name=name, initial_value=count, mode="discrete"))
    for index, reaction in enumerate(network.reactions):
        rate = gillespy2.Parameter(name=f"rate{index}", expression=reaction.rate)
        model.add_parameter(rate)
        sides = {"reactants": dict(reaction.reactants), "products": dict(reaction.products)}
        model.add_reaction(gillespy2.Reaction(name=f"reaction{index}", rate=rate, **sides))
    model.timespan([0, horizon])
    return model


def main(model: str, horizon: str, seconds: str) -> None:
    network = read_network(Path(model))
    with tempfile.TemporaryDirectory() as folder:
        prepare_compiler(Path(folder))
        # This compiles the solver, with the rates as constants.
        solver = gillespy2.SSACSolver(model=translate(network, float(horizon)), variable=False)

    def simulate(paths: int, seed: int) -> list[float]:
        runs = solver.run(number_of_trajectories=paths, seed=seed)
        return [float(run[network.observed][-1]) for run in runs]

    print(json.dumps(measure([timed(simulate)], float(seconds))))


if __name__ == "__main__":
    main(*sys.argv[1:])
