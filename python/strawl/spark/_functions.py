"""Column functions. Each runs on Arrow batches, on one thread: Spark has a task for every core."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pyarrow as pa
from pyspark.sql import Column
from pyspark.sql.functions import arrow_udf
from pyspark.sql.pandas.types import from_arrow_type
from pyspark.sql.types import DataType

from strawl import IpTable, Matcher
from strawl._columns import by_label, in_order
from strawl.spark._shipping import load_value, open_matcher, open_table, ship, ship_value

_SPAN = [("start", pa.int64()), ("end", pa.int64()), ("pattern", pa.int64())]
_MATCHES = pa.list_(pa.struct(_SPAN))
_DETAILS = pa.list_(pa.struct([*_SPAN, ("distance", pa.int64()), ("reverse", pa.bool_())]))
_COVERAGE = pa.list_(pa.struct([(name, pa.int64()) for name in ("entry", "covered", "words")]))


def _apply(
    name: str, column: Column | str, result_type: DataType | str, compute: Callable[[Any], Any]
) -> Column:
    def on_batch(values: pa.Array) -> pa.Array:
        return compute(values)

    on_batch.__name__ = name
    return arrow_udf(on_batch, result_type)(column)


def _shipped(matcher: Matcher) -> Callable[[], Matcher]:
    if not isinstance(matcher, Matcher):
        raise TypeError(f"expected a strawl.Matcher, not {type(matcher).__name__}")
    name = ship(matcher)
    options = (matcher.whole_words, matcher.unspaced_words, matcher.first)
    return lambda: open_matcher(name, *options)


def is_match(column: Column | str, matcher: Matcher) -> Column:
    """Whether any pattern occurs in each row of a string or binary column. Use it to filter."""
    mapped = _shipped(matcher)
    return _apply("is_match", column, "boolean", lambda texts: mapped().is_match_many(texts, threads=1))


def count(column: Column | str, matcher: Matcher, *, overlapping: bool = False) -> Column:
    """The number of matches in each row."""
    mapped = _shipped(matcher)
    return _apply(
        "count", column, "long", lambda texts: mapped().count_many(texts, overlapping=overlapping, threads=1)
    )


def find_all(column: Column | str, matcher: Matcher, *, overlapping: bool = False) -> Column:
    """Each row's matches, as an array of structs with the fields `start`, `end` and `pattern`.

    Offsets count from 0: characters in a string column, bytes in a binary one.
    """
    mapped = _shipped(matcher)
    return _apply(
        "find_all",
        column,
        "array<struct<start: long, end: long, pattern: long>>",
        lambda texts: mapped().find_all_many(texts, overlapping=overlapping, threads=1).cast(_MATCHES),
    )


def find_details(
    column: Column | str, matcher: Matcher, *, overlapping: bool = False, whole_values: bool = False
) -> Column:
    """As `find_all`, with the fields `distance` and `reverse` too.

    With `whole_values` and `overlapping`, each row gets all the patterns that are close to it.
    """
    mapped, options = _shipped(matcher), {"overlapping": overlapping, "whole_values": whole_values}
    return _apply(
        "find_details",
        column,
        "array<struct<start: long, end: long, pattern: long, distance: long, reverse: boolean>>",
        lambda texts: mapped().find_details_many(texts, **options, threads=1).cast(_DETAILS),
    )


def coverage(column: Column | str, matcher: Matcher) -> Column:
    """What `Matcher.coverage` gives for each row, as structs of `entry`, `covered` and `words`."""
    mapped = _shipped(matcher)
    # A matcher without n-grams fails here, and not on the executors.
    matcher.coverage("")

    def compute(texts: pa.Array) -> pa.Array:
        # Few rows match, so only those become Python objects.
        matches = mapped().is_match_many(texts, threads=1).to_pylist()
        rows: list[Any] = [None if is_match is None else [] for is_match in matches]
        for row in itertools.compress(range(len(rows)), matches):
            rows[row] = mapped().coverage(texts[row].as_buffer().to_pybytes())
        return pa.array(rows, _COVERAGE)

    return _apply("coverage", column, "array<struct<entry: long, covered: long, words: long>>", compute)


def _in_spark(result_type: pa.DataType) -> pa.DataType:
    """An Arrow type with the offsets of 32 bits that Spark takes."""
    if pa.types.is_large_list(result_type):
        return pa.list_(_in_spark(result_type.value_type))
    if pa.types.is_struct(result_type):
        return pa.struct([(field.name, _in_spark(field.type)) for field in result_type])
    return {pa.large_string(): pa.string(), pa.large_binary(): pa.binary()}.get(result_type, result_type)


def extract(
    column: Column | str, matcher: Matcher, *, overlapping: bool = False, binary: bool = False
) -> Column:
    """Each row's matches, as an array of the structs that `Matcher.extract_many` gives.

    Their `text` is a string, or binary if `binary` is true.
    """
    mapped = _shipped(matcher)
    result_type = _in_spark(matcher.extract_many(pa.array([], pa.binary() if binary else pa.string())).type)
    return _apply(
        "extract",
        column,
        from_arrow_type(result_type),
        lambda texts: mapped().extract_many(texts, overlapping=overlapping, threads=1).cast(result_type),
    )


def replace(
    column: Column | str,
    matcher: Matcher,
    replacements: str | bytes | Iterable[str | bytes] | Mapping[Any, str | bytes],
    *,
    binary: bool = False,
    keep_case: bool = False,
) -> Column:
    """Each row with its matches replaced, as by `Matcher.replace`.

    The result is a string column, or a binary one if `binary` is true. As in Spark itself, a string
    keeps any bytes that are not UTF-8.
    """
    mapped = _shipped(matcher)
    # A view of a dictionary or a generator cannot be pickled. A labelled column can.
    if not isinstance(replacements, Sequence | Mapping) and by_label(replacements) is None:
        listed = in_order(replacements)
        replacements = replacements if listed is None else listed
    # Replacements of the wrong type or number fail here, and not in every task.
    matcher.replace_many([], replacements)
    name = ship_value(replacements)

    def compute(texts: Any) -> Any:
        replaced = mapped().replace_many(
            texts.cast(pa.large_binary()), load_value(name), keep_case=keep_case, threads=1
        )
        # Unlike a cast, a view does not insist on UTF-8.
        return replaced.cast(pa.binary()).view(pa.binary() if binary else pa.string())

    return _apply("replace", column, "binary" if binary else "string", compute)


def label(column: Column | str, table: IpTable, *, strict: bool = True) -> Column:
    """The label of each address's longest prefix, or null if it has none.

    Text that is no address fails the job, or gives null if `strict` is false.
    """
    if not isinstance(table, IpTable):
        raise TypeError(f"expected a strawl.IpTable, not {type(table).__name__}")
    name = ship(table)
    return _apply(
        "label",
        column,
        "string",
        lambda texts: open_table(name).label_many(texts, strict=strict, threads=1).cast(pa.string()),
    )
