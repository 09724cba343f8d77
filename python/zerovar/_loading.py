"""Problems from files, dicts and matrices."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from . import _core
from ._core import InputError, Problem

Path = str | os.PathLike[str]
Value = str | float
Key = Value | Sequence[str] | None


def load(
    source: Path | Mapping[str, Any],
    property: str | None = None,  # noqa: A002 - the command line's word.
    *,
    properties_file: Path | None = None,
    constants: Mapping[str, Value] | None = None,
    **question: Key,
) -> Problem:
    """Read a model and exactly one question.

    `source` is a file, or a dict shaped like a problem file. `property` is a PRISM property, or the
    name of a property or question. Other keywords are the keys of a question, such as `horizon`.
    """
    model = _read(source, [property] if property else [], properties_file, constants, question)
    return model.only_problem("problem" if isinstance(source, Mapping) else _printable(source))


def load_all(
    source: Path | Mapping[str, Any],
    properties_file: Path | None = None,
    *,
    constants: Mapping[str, Value] | None = None,
) -> list[Problem]:
    """Read a model with every question in the files."""
    return _read(source, [], properties_file, constants, {}).all_problems()


def from_matrix(
    matrix: Any,
    type: Literal["dtmc", "ctmc"],  # noqa: A002 - the problem file's word.
    property: str | None = None,  # noqa: A002
    *,
    start: int = 0,
    **question: Key,
) -> Problem:
    """Ask about the chain with these probabilities or rates. Its state is `x`, from 0.

    `matrix` is a NumPy array, a SciPy sparse matrix or a list of rows.
    """
    source = {"model": {"type": type, "matrix": matrix, "start": start}}
    return _read(source, [property] if property else [], None, None, question).only_problem(
        "matrix"
    )


def _read(
    source: Path | Mapping[str, Any],
    properties: list[str],
    properties_file: Path | None,
    constants: Mapping[str, Value] | None,
    question: Mapping[str, Key],
) -> _core.Model:
    keys = [
        (key, _text(item))
        for key, value in question.items()
        if value is not None
        for item in (value if isinstance(value, list | tuple) and value else [value])
    ]
    heard: list[str] = []
    model = _core.read(
        _plain(source) if isinstance(source, Mapping) else os.fspath(source),
        properties,
        properties_file,
        {name: _text(value) for name, value in (constants or {}).items()},
        keys,
        heard,
    )
    for warning in heard:
        warnings.warn(warning, stacklevel=3)
    return model


def _printable(path: Path) -> str:
    return os.fsencode(path).decode(errors="replace")


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def _plain(value: Any) -> object:
    """The same in dicts, lists, numbers and strings alone."""
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {
            key: _matrix_market(item)
            if key == "matrix" and hasattr(item, "shape")
            else _plain(item)
            for key, item in value.items()
        }
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _matrix_market(matrix: Any) -> str:
    """As text, an array or a sparse matrix takes far less memory than as a tree of values."""
    if len(matrix.shape) != 2 or np.iscomplexobj(matrix):
        raise InputError("a matrix needs two dimensions, and real entries")
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo(copy=True)
        sparse.sum_duplicates()
        rows, columns, values = sparse.row, sparse.col, sparse.data.astype(float)
    else:
        dense = np.asarray(matrix, dtype=float)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    entries = zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True)
    return "\n".join(
        [
            "%%MatrixMarket matrix coordinate real general",
            f"{matrix.shape[0]} {matrix.shape[1]} {len(values)}",
            *(f"{row + 1} {column + 1} {value!r}" for row, column, value in entries),
        ]
    )
