"""Rows and filters for a dictionary, from mappings and data frames. Each cell is kept as text."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from strawl._columns import _is, is_missing, plain


def read(
    rows: Any, column: str, weight_column: str | None, alias_column: str | None, separator: str
) -> Iterator[tuple[list[str], list[str | bytes], int]]:
    """The names, the cells and the weight of each row."""
    alias_error = None
    has_aliases = False
    for row in _mappings(rows):
        if not isinstance(row, Mapping):
            raise TypeError(f"expected a mapping of columns to cells, not {type(row).__name__}")
        for needed in (column, weight_column):
            if needed is not None and needed not in row:
                raise _no_column(needed, row)
        cells = {name: _cell(value) for name, value in row.items()}
        if not cells[column]:
            raise ValueError(f"the row has no key in the column {column!r}")
        if alias_column in row:
            has_aliases = True
            if _is_several(row[alias_column]):
                cells[alias_column] = separator.join(plain(row[alias_column]))
        elif alias_column is not None:
            alias_error = alias_error or _no_column(alias_column, row)
        weight = 1 if weight_column is None else _weight(row[weight_column])
        yield [str(name) for name in cells], list(cells.values()), weight
    # Records often lack a field that would be empty, so only its absence from all is a mistake.
    if alias_error and not has_aliases:
        raise alias_error


def conditions(where: Any) -> list[tuple[str, str | bytes]]:
    """A pair of a column and a cell for each value of `where`."""
    if not isinstance(where, Mapping):
        raise TypeError(f"expected a mapping of columns to cells, not {type(where).__name__}")
    pairs = []
    for column, value in where.items():
        values = list(plain(value)) if _is_several(value) else [value]
        if not values:
            raise ValueError(f"where has no value for the column {column!r}")
        pairs += [(column, _cell(one)) for one in values]
    return pairs


def _mappings(rows: Any) -> Any:
    if _is(rows, "pandas", "DataFrame"):
        return rows.to_dict("records")
    if _is(rows, "polars", "DataFrame"):
        return rows.iter_rows(named=True)
    if _is(rows, "pyarrow", "Table", "RecordBatch"):
        return rows.to_pylist()
    return rows


def _is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _cell(value: object) -> str | bytes:
    if isinstance(value, str | bytes):
        return value
    return "" if value is None or is_missing(value) else str(value)


def _weight(value: Any) -> int:
    """`csv.DictReader` gives numbers as text, and pandas as floats if one is missing."""
    if _cell(value) == "":
        return 1
    if isinstance(value, str) or (isinstance(value, float) and value.is_integer()):
        return int(value)
    return operator.index(value)


def _no_column(column: str, row: Mapping[Any, Any]) -> ValueError:
    return ValueError(f"there is no column {column!r}; the columns are {', '.join(map(repr, row))}")
