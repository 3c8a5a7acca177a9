"""One index for each partition, queried as one."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
import pyarrow.compute as pc
from pyspark import TaskContext
from pyspark.sql import Column, DataFrame, functions
from pyspark.sql.types import BinaryType, StringType

from strawl import Index

# Written last, so a folder that has it is complete. `Index.open` passes over names that begin with `_`.
_MANIFEST = "_parts.json"
_KEY, _FOUND = "_strawl_key", "_strawl_found"
_RUNS = pa.list_(pa.struct([("start", pa.int64()), ("end", pa.int64())]))
# Hadoop and `pathlib` put only one slash after a scheme. A Windows drive has only one letter.
_URL = re.compile(r"(?:[a-z][a-z0-9+.-]+:)+[/\\]|(?:dbfs|file|hdfs):", re.IGNORECASE)


class PartitionedIndex:
    """A folder of indexes, at a path that the driver and every executor share.

    `PartitionedIndex(path)` opens one that `build` made. `strawl.Index.open(path)` and the `strawl index`
    commands read the same folder as a single index.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._folder = _local(path)
        try:
            self._documents: dict[str, int] = json.loads((self._folder / _MANIFEST).read_text())
        except FileNotFoundError:
            raise FileNotFoundError(f"{self._folder}: no finished index: {_MANIFEST} is missing") from None

    @classmethod
    def build(
        cls, frame: DataFrame, column: Column | str, path: str | os.PathLike[str], *, memory: int = 1 << 30
    ) -> Self:
        """Index each partition of a string or binary column into the new or empty folder `path`.

        Each row is a document, and a null an empty one. `memory` limits each task's build, in bytes.
        """
        texts = frame.select(_as_bytes(frame, column).alias("text"))
        folder = _local(path)
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise FileExistsError(f"{folder}: the folder is not empty")

        def build_part(batches: Iterable[Any]) -> Iterator[Any]:
            name = f"part-{TaskContext.get().partitionId():08}.strawl"
            documents = (text for batch in batches for text in batch.column(0).to_pylist())
            index = Index(documents, path=folder / name, memory=memory, threads=1)
            yield pa.record_batch({"name": [name], "documents": [len(index)]})

        parts = dict(sorted(texts.mapInArrow(build_part, "name string, documents long").collect()))
        for name in parts:
            if not (folder / name).exists():
                raise FileNotFoundError(
                    f"{folder / name}: the driver and the executors must share this folder"
                )
        draft = folder / f"{_MANIFEST}.draft"
        draft.write_text(json.dumps(parts))
        draft.replace(folder / _MANIFEST)
        return cls(folder)

    def __len__(self) -> int:
        """The number of documents."""
        return sum(self._documents.values())

    def __repr__(self) -> str:
        return f"<strawl.spark.PartitionedIndex of {len(self)} documents in {len(self._documents)} parts>"

    def count(self, frame: DataFrame, column: Column | str, *, name: str = "count") -> DataFrame:
        """`frame` with a column `name`: how often each row's text occurs in the corpus, as `Index.count`."""

        def count_in(index: Index, texts: Any) -> tuple[Any, Any]:
            counts = index.count_many(texts, threads=1)
            return counts, pc.greater(counts, 0)

        joined = self._ask(frame, column, count_in, "long", functions.sum)
        total = functions.when(_column(column).isNotNull(), functions.coalesce(_FOUND, functions.lit(0)))
        return joined.withColumn(name, total).drop(_KEY, _FOUND)

    def covered(
        self, frame: DataFrame, column: Column | str, min_len: int, *, name: str = "covered"
    ) -> DataFrame:
        """`frame` with a column `name`: how much of each row's text the corpus holds, as `Index.covered`.

        That is the characters, or for a binary column the bytes, that lie in a window of `min_len` bytes
        which some document of some partition holds.
        """
        if min_len < 1:
            raise ValueError("min_len must be at least 1")
        is_string = isinstance(frame.select(column).schema[0].dataType, StringType)

        def overlap_with(index: Index, texts: Any) -> tuple[Any, Any]:
            spans = index.overlap_many(texts, min_len, threads=1)
            is_found = pc.greater(pc.list_value_length(spans), 0)
            return spans.cast(_RUNS), is_found

        def measure(texts: pa.Array, spans: pa.Array) -> pa.Array:
            # A string of Spark's need not be UTF-8, so it is taken as bytes.
            rows = zip(texts.cast(pa.large_binary()).to_pylist(), spans.to_pylist(), strict=True)
            return pa.array((_covered(text, found, is_string) for text, found in rows), pa.int64())

        def distinct_spans(found: str) -> Column:
            return functions.flatten(functions.collect_set(found))

        joined = self._ask(
            frame, column, overlap_with, "array<struct<start: long, end: long>>", distinct_spans
        )
        covered = functions.arrow_udf(measure, "long")(_column(column), _FOUND)
        return joined.withColumn(name, covered).drop(_KEY, _FOUND)

    def _ask(
        self,
        frame: DataFrame,
        column: Column | str,
        answer: Callable[[Index, Any], tuple[Any, Any]],
        answer_type: str,
        combine: Callable[[str], Column],
    ) -> DataFrame:
        """Put each distinct text to every part, and join the combined answers to `frame`.

        `answer` also says which texts were found: only their answers are shuffled, under a digest.
        """
        text = _as_bytes(frame, column)
        keyed = frame.withColumn(_KEY, functions.unhex(functions.sha2(text, 256)))
        queries = keyed.select(_KEY, text.alias("text")).dropna().dropDuplicates([_KEY])
        paths = [self._folder / name for name, documents in self._documents.items() if documents]

        def ask_part(batches: Iterable[Any]) -> Iterator[Any]:
            opened: dict[int, Index] = {}
            for batch in batches:
                for part in pc.unique(batch["id"]).to_pylist():
                    if part not in opened:
                        opened[part] = Index.open(paths[part])
                    rows = batch.filter(pc.equal(batch["id"], part))
                    answers, is_found = answer(opened[part], rows["text"])
                    yield pa.record_batch({_KEY: rows[_KEY], _FOUND: answers}).filter(is_found)

        parts = frame.sparkSession.range(len(paths), numPartitions=max(len(paths), 1))
        asked = parts.crossJoin(functions.broadcast(queries))
        found = asked.mapInArrow(ask_part, f"{_KEY} binary, {_FOUND} {answer_type}")
        return keyed.join(found.groupBy(_KEY).agg(combine(_FOUND).alias(_FOUND)), _KEY, "left")


def _local(path: str | os.PathLike[str]) -> Path:
    if _URL.match(os.fspath(path)):
        raise ValueError(
            f"{os.fspath(path)}: indexes are mapped, so they need a path on a mounted file system "
            "(such as /dbfs/… for dbfs:/…), not a URL"
        )
    return Path(path).absolute()


def _column(column: Column | str) -> Column:
    return functions.col(column) if isinstance(column, str) else column


def _as_bytes(frame: DataFrame, column: Column | str) -> Column:
    # Spark would cast a number to its big-endian bytes without a word.
    found = frame.select(column).schema[0].dataType
    if not isinstance(found, StringType | BinaryType):
        raise TypeError(f"expected a string or binary column, not {found.simpleString()}")
    return _column(column).cast("binary")


def _covered(text: bytes | None, spans: list[dict[str, int]] | None, is_string: bool) -> int | None:
    """The size of the union of `spans`, which are in bytes: in whole characters, for a string."""
    if text is None:
        return None
    runs: list[list[int]] = []
    for start, end in sorted((span["start"], span["end"]) for span in spans or ()):
        if runs and start <= runs[-1][1]:
            runs[-1][1] = max(runs[-1][1], end)
        else:
            runs.append([start, end])
    if not is_string or not runs:
        return sum(end - start for start, end in runs)
    return sum(_whole_characters(text, start, end) for start, end in runs)


def _whole_characters(text: bytes, start: int, end: int) -> int:
    """The characters that lie wholly in `text[start:end]`. An invalid byte counts as one."""
    while start < end and _is_inside_character(text, start):
        start += 1
    while start < end and _is_inside_character(text, end):
        end -= 1
    return len(text[start:end].decode(errors="surrogateescape"))


def _is_inside_character(text: bytes, offset: int) -> bool:
    for start in range(max(offset - 3, 0), offset):
        first = text[start : start + 4].decode(errors="surrogateescape")[0]
        if start + len(first.encode(errors="surrogateescape")) > offset:
            return True
    return False
