"""Times Storm from reading a model to its answer. Arguments: MODEL PROPERTIES CONSTANTS PROPERTY.

PROPERTIES and CONSTANTS may be empty. PROPERTY is a name or a text.
"""

import json
import re
import sys
import time
from pathlib import Path
from typing import Any

import stormpy


def read(model: Path, properties: str, wanted: str) -> tuple[Any, Any]:
    names = [wanted] if re.fullmatch(r"[\w.-]+", wanted) else None
    if model.suffix == ".jani":
        program, questions = stormpy.parse_jani_model(model, property_filter=names)
        return program, questions if names else stormpy.parse_properties(wanted, program)
    program = stormpy.parse_prism_program(model, prism_compatibility=True)
    text = Path(properties).read_text() if properties else ""
    if not names:
        # Only the file's constants: Storm reads no labels there, and not every property.
        definitions = re.findall(r"^\s*const\b[^;]*;", text, re.MULTILINE)
        text = "\n".join([*definitions, wanted])
    return program, stormpy.parse_properties(text, program, property_filter=names)


def main(model: str, properties: str, constants: str, wanted: str) -> None:
    began = time.perf_counter()
    program, questions = read(Path(model), properties, wanted)
    program, (question,) = stormpy.instantiate_constants(program, constants, questions)
    chain = stormpy.build_model(program, [question])
    # Storm's own defaults. Those of stormpy force sound methods, which can take ten times as long.
    defaults = stormpy.environments.Environment()
    result = stormpy.model_checking(chain, question, only_initial_states=True, environment=defaults)
    value = float(result.get_value(chain.initial_states[0]))
    seconds = time.perf_counter() - began
    print("\n" + json.dumps({"value": value, "states": chain.nr_states, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
