"""What results share: attributes from the library's JSON, tables, and display in a notebook."""

from __future__ import annotations

import dataclasses
import html
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

Record = TypeVar("Record")
Interval = tuple[float, float]


def record(kind: type[Record], fields: Mapping[str, Any], **given: object) -> Record:
    """A dataclass from the JSON fields of the same names, but for those that are `given`."""
    values = dict(given)
    for field in dataclasses.fields(kind):  # type: ignore[arg-type]
        value = fields.get(field.name)
        # JSON has infinities, and numbers beyond a float, as strings.
        if value is not None and str(field.type).startswith("float"):
            value = float(value)
        elif value is not None and str(field.type).startswith("Interval"):
            value = (float(value[0]), float(value[1]))
        values.setdefault(field.name, value)
    return kind(**values)


def rows_from(data: bytes, width: int) -> NDArray[np.float64]:
    return np.frombuffer(data, dtype=np.float64).reshape(-1, width).copy()


def table_of(records: Iterable[Any]) -> pd.DataFrame:
    """A row for each dataclass. As in the CSV, an interval and a solver take several columns."""
    import pandas as pd

    return pd.DataFrame([_flat(item) for item in records])


def _flat(item: Any) -> dict[str, object]:
    row: dict[str, object] = {}
    for field in dataclasses.fields(item):
        name, value = field.name, getattr(item, field.name)
        if name == "interval":
            row["interval_low"], row["interval_high"] = value or (None, None)
        elif dataclasses.is_dataclass(value):
            for part, inner in _flat(value).items():
                row[name if part == "name" else f"{name}_{part}"] = inner
        elif not name.startswith("_"):
            row[name] = value
    return row


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Reported:
    """An answer that keeps the library's text and page."""

    _text: str
    _page: str

    def to_html(self) -> str:
        """A page like that of `--report`."""
        return self._page

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return notebook_view(self._text, self._page)


def notebook_view(text: str, page: str) -> str:
    """The text, and the plots of a report without the styles of its page."""
    plots = "".join(re.findall(r"<svg\b.*?</svg>", page, flags=re.DOTALL))
    return f"<pre>{html.escape(text)}</pre><div>{plots}</div>"
