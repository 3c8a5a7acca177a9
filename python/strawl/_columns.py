"""The ways of pandas, Polars and PyArrow. A value can be theirs only if they are already imported."""

import sys
from collections.abc import Callable, Iterable, Iterator, KeysView, Mapping, Set
from itertools import compress
from typing import Any


def _is(value: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, name) for name in classes))


def _refuse_table(value: object) -> None:
    # Iterating over a table gives its columns or their names, and no error.
    if (
        _is(value, "pandas", "DataFrame")
        or _is(value, "polars", "DataFrame")
        or _is(value, "pyarrow", "Table", "RecordBatch")
    ):
        raise TypeError(f"expected one column, not a {type(value).__name__}")


def is_missing(item: object) -> bool:
    """Whether `item` is one of the values that NumPy, pandas and PyArrow put where there is none."""
    if isinstance(item, float) or _is(item, "numpy", "floating"):
        return bool(item != item)
    if _is(item, "pyarrow", "Scalar"):
        return not getattr(item, "is_valid", True)
    pandas = sys.modules.get("pandas")
    return pandas is not None and (item is pandas.NA or item is pandas.NaT)


def readable(texts: Any) -> Any:
    """`texts` as something that exports Arrow or can be iterated."""
    _refuse_table(texts)
    if _is(texts, "pandas", "Series", "Index"):
        return _from_pandas(texts)
    # Polars exports a column of objects as their addresses.
    if _is(texts, "polars", "Series") and texts.dtype == sys.modules["polars"].Object:
        return texts.to_list()
    # NumPy's own scalars, such as a date, would pass for buffers of bytes. Rows of bytes are meant to.
    if _is(texts, "numpy", "ndarray") and texts.ndim == 1:
        return texts.tolist()
    return texts


def _from_pandas(column: Any) -> Any:
    pandas = sys.modules["pandas"]
    values = column.dtype.categories if isinstance(column.dtype, pandas.CategoricalDtype) else column
    # Arrow would turn a mixture of `str` and bytes into bytes, whose offsets are not those of a `str`.
    holds_objects = pandas.api.types.is_object_dtype(values)
    is_uniform = not holds_objects or pandas.api.types.infer_dtype(values) in ("string", "bytes")
    try:
        # pandas exports Arrow only through PyArrow.
        import pyarrow

        # A column without any value has whatever type pandas chose for it, usually that of NaN.
        if (not is_uniform or values.dtype.kind in "fiubmM") and column.isna().all():
            return pyarrow.nulls(len(column))
        if is_uniform:
            return pyarrow.array(column, from_pandas=True)
    except (ImportError, UnicodeEncodeError):
        # Without PyArrow, or with a lone surrogate, which Arrow cannot hold.
        pass
    return column.tolist()


def plain(values: Any) -> Any:
    """`values` as an iterable of plain Python objects."""
    _refuse_table(values)
    if _is(values, "pyarrow", "Array", "ChunkedArray"):
        return values.to_pylist()
    if _is(values, "numpy", "ndarray"):
        return values.tolist()
    return values


def entries(given: Any) -> Any:
    """The keys, or the pairs of a key and a value, that `given` holds."""
    if _is(given, "pandas", "Series") and given.dtype.kind in "iu":
        return given.items()
    return plain(given)


def text_columns(table: Any) -> list[tuple[str, list[str | bytes]]]:
    """The name and the cells of each column of a table, as text. A missing value is an empty cell."""
    if _is(table, "pandas", "DataFrame"):
        columns = [(name, column.tolist()) for name, column in table.items()]
    elif _is(table, "polars", "DataFrame"):
        columns = list(table.to_dict(as_series=False).items())
    elif _is(table, "pyarrow", "Table", "RecordBatch"):
        columns = list(table.to_pydict().items())
    elif isinstance(table, Mapping):
        columns = [(name, plain(column)) for name, column in table.items()]
    elif isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        names = dict.fromkeys(name for row in table for name in row)
        columns = [(name, [row.get(name) for row in table]) for name in names]
    else:
        raise TypeError(f"expected a table, a dict of columns or a list of dicts, not {type(table).__name__}")

    def text(cell: object) -> str | bytes:
        return (
            cell if isinstance(cell, str | bytes) else "" if cell is None or is_missing(cell) else str(cell)
        )

    return [(str(name), [text(cell) for cell in column]) for name, column in columns]


def in_order(given: Any) -> list[Any] | None:
    """The items of `given`, unless it is no iterable or has no order."""
    is_unordered = isinstance(given, Set) and not isinstance(given, KeysView)
    return list(plain(given)) if isinstance(given, Iterable) and not is_unordered else None


def by_label(given: Any) -> dict[Any, Any] | None:
    """A pandas `Series` whose labels may be strings, as a mapping. Of equal labels the first counts."""
    if not _is(given, "pandas", "Series") or given.index.dtype.kind in "fiubmM":
        return None
    return dict(zip(given.index.tolist()[::-1], given.tolist()[::-1], strict=True))


def _polars_of(rows: list[Any]) -> Any:
    """The answers for a column of objects, which stay objects unless they are scalars of one type."""
    polars = sys.modules["polars"]
    kinds = {type(row) for row in rows if row is not None}
    try:
        return polars.Series(rows, dtype=None if len(kinds) < 2 and list not in kinds else polars.Object)
    except UnicodeEncodeError:
        return polars.Series(rows, dtype=polars.Object)


def expression(texts: Any, method: Callable[..., Any], keywords: dict[str, Any]) -> Any:
    """The Polars expression that applies a batch method to each part of the column `texts`."""
    # Each part needs all of the replacements.
    keywords = {name: list(it) if isinstance(it, Iterator) else it for name, it in keywords.items()}
    # A wrong argument fails here, and not when the query runs.
    method([], **keywords)
    # Polars finds the result's type by calling the method, which keeps that of strings or bytes.
    return texts.map_batches(lambda part: method(part, **keywords), is_elementwise=True)


def like(given: Any, result: Any) -> Any:
    """`result`, a list or an `ArrowArray`, as the kind of column that `given` is."""
    if _is(given, "pyarrow", "Array"):
        return sys.modules["pyarrow"].array(result)
    if _is(given, "pyarrow", "ChunkedArray"):
        return sys.modules["pyarrow"].chunked_array([sys.modules["pyarrow"].array(result)])
    if _is(given, "polars", "Series"):
        polars = sys.modules["polars"]
        return (_polars_of(result) if isinstance(result, list) else polars.Series(result)).alias(given.name)
    if _is(given, "pandas", "Series", "Index"):
        pandas = sys.modules["pandas"]
        index = given.index if isinstance(given, pandas.Series) else given
        if isinstance(result, list):
            objects = pandas.Series(result, index=index, name=given.name, dtype=object)
            try:
                return objects.convert_dtypes()
            except UnicodeEncodeError:
                return objects
        from . import _pandas

        return pandas.Series(_pandas.array(result), index=index, name=given.name)
    return result


def is_foreign(given: Any) -> bool:
    """Whether `given` is a column of a library that knows Arrow, but is none of the three."""
    is_known = (
        _is(given, "pandas", "Series", "Index")
        or _is(given, "polars", "Series")
        or _is(given, "pyarrow", "Array", "ChunkedArray")
    )
    return not is_known and (hasattr(given, "__arrow_c_array__") or hasattr(given, "__arrow_c_stream__"))


def only(column: Any, wanted: list[bool]) -> Any:
    """The rows of `column`, a result of `like`, that are `wanted`."""
    if _is(column, "pandas", "Series"):
        return column.loc[wanted]
    if _is(column, "polars", "Series"):
        return column.filter(sys.modules["polars"].Series(wanted, dtype=bool))
    if _is(column, "pyarrow", "Array", "ChunkedArray"):
        return column.filter(sys.modules["pyarrow"].array(wanted, "bool"))
    return list(compress(column, wanted))
