"""Finds the questions about chains that a folder holds."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from . import zerovar
from .processes import RunError
from .report import Findings
from .settings import Settings

USUAL_ERROR, RARE_ERROR = 0.001, 0.02
RARE_BELOW = 1e-4
MODEL_SUFFIXES = (".prism", ".pm", ".sm")
PROPERTY_SUFFIXES = (".props", ".pctl", ".csl", ".prctl")
_COLUMNS = ("group", "name", "model", "properties", "constants", "property", "rel_error")


@dataclass(frozen=True)
class Case:
    name: str
    model: Path
    properties: Path | None
    constants: str
    question: str  # A property's name or text.
    rel_error: float
    reference: float | None = None
    slack: float = 0  # How far off a numerical answer may be.

    def arguments(self) -> list[object]:
        """Those of `zerovar run`."""
        files = [self.model, self.properties] if self.properties else [self.model]
        constants = ["--const", self.constants] if self.constants else []
        return [*files, *constants, "--property", self.question, "--rel-error", self.rel_error]


def find_cases(folder: Path, group: str, settings: Settings, findings: Findings) -> list[Case]:
    """Read the folder's cases.tsv, or else its models. Raise ValueError if there is no case."""
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    if (table := folder / "cases.tsv").exists():
        return read_table(table, group)
    if cases := list(_loose_cases(folder, settings, findings)):
        return cases
    reasons = "".join(f"\n  {gap}" for gap in findings.gaps)
    raise ValueError(f"{folder} has no cases.tsv, and no usable model with properties{reasons}")


def read_table(table: Path, group: str = "") -> list[Case]:
    """Read the groups that match; by default those named *large*, or all if there are none."""
    with table.open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        if missing := [column for column in _COLUMNS if not row.get(column)]:
            raise ValueError(f"{table}: a row has no {', '.join(missing)}")
    groups = sorted({row["group"] for row in rows})
    if group:
        chosen = [name for name in groups if re.fullmatch(group, name)]
    else:
        chosen = [name for name in groups if "large" in name] or groups
    if not chosen:
        raise ValueError(f"{table}: no group matches '{group}'; there are: {', '.join(groups)}")
    return [_case(row, table.resolve().parent) for row in rows if row["group"] in chosen]


def _case(row: dict[str, str], folder: Path) -> Case:
    given = {column: text for column, text in row.items() if text and text != "-"}
    return Case(
        name=row["name"],
        model=folder / row["model"],
        properties=folder / given["properties"] if "properties" in given else None,
        constants=given.get("constants", ""),
        question=row["property"],
        rel_error=float(row["rel_error"]),
        reference=float(given["reference"]) if "reference" in given else None,
        slack=float(given.get("slack", 0)),
    )


def properties_beside(model: Path) -> Path | None:
    """For ring.5.pm, find ring.5.pm.props, ring.5.props or ring.props, or the like."""
    stems = (model.name, model.stem, model.name.split(".")[0])
    files = (model.with_name(stem + suffix) for stem in stems for suffix in PROPERTY_SUFFIXES)
    return next((file for file in files if file.is_file()), None)


def _loose_cases(folder: Path, settings: Settings, findings: Findings) -> Iterator[Case]:
    for model in sorted(folder.resolve().rglob("*")):
        if model.suffix not in MODEL_SUFFIXES:
            continue
        if not (properties := properties_beside(model)):
            findings.gaps.append(f"{model.name}: no file of properties lies beside it")
            continue
        try:
            questions = zerovar.questions(model, properties, settings)
        except RunError as error:
            findings.gaps.append(f"{model.name}: {error}")
            continue
        for number, question in enumerate(questions, 1):
            name, text = f"{model.name}:{question['name'] or number}", question["question"]
            if question["status"] != "ready" or "=?" not in text.replace(" ", ""):
                findings.gaps.append(f"{name}: {question.get('message', 'it asks for no number')}")
                continue
            case = Case(name, model, properties, "", text, RARE_ERROR)
            yield case if _is_rare(case, settings) else replace(case, rel_error=USUAL_ERROR)


def _is_rare(case: Case, settings: Settings) -> bool:
    if not case.question.startswith(("P", "S")):
        return False
    try:
        glance = zerovar.estimate(case.arguments(), replace(settings, time_limit=5))
    except RunError:
        return False  # The comparison itself will report this.
    return not glance.answer.value >= RARE_BELOW  # No estimate at all counts as rare.
