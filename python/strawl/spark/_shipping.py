"""Sending a saved file to each executor once, and mapping it there.

A task's closure holds only the file's name. The name is a digest of the contents, so equal files are
sent once, and a worker's cache can never hold a stale one.
"""

import functools
import hashlib
import pickle
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from pyspark import SparkFiles
from pyspark.sql import SparkSession

from strawl import IpTable, Matcher


class _Outbox:
    """The files of one Spark context. The driver serves them from here for as long as it lives."""

    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="strawl-")
        self.sent: set[str] = set()
        self.names: WeakKeyDictionary[Matcher | IpTable, str] = WeakKeyDictionary()

    def send(self, context: Any, write: Callable[[Path], object]) -> str:
        draft = Path(self.folder.name, "draft")
        write(draft)
        with draft.open("rb") as file:
            name = f"strawl-{hashlib.file_digest(file, 'sha256').hexdigest()}"
        if name in self.sent:
            draft.unlink()
        else:
            context.addFile(str(draft.replace(draft.with_name(name))))
            self.sent.add(name)
        return name


_outboxes: WeakKeyDictionary[Any, _Outbox] = WeakKeyDictionary()
_lock = threading.Lock()


def _outbox(context: Any) -> _Outbox:
    if context not in _outboxes:
        _outboxes[context] = _Outbox()
    return _outboxes[context]


def ship(table: Matcher | IpTable) -> str:
    """Add the saved form of `table` to the active Spark context, and return the file's name."""
    context = SparkSession.active().sparkContext
    with _lock:
        outbox = _outbox(context)
        if table not in outbox.names:
            outbox.names[table] = outbox.send(context, table.save)
        return outbox.names[table]


def ship_value(value: object) -> str:
    """As `ship`, for anything that pickles."""
    context = SparkSession.active().sparkContext
    with _lock:
        return _outbox(context).send(context, lambda path: path.write_bytes(pickle.dumps(value)))


@functools.lru_cache(maxsize=32)
def open_matcher(name: str, whole_words: bool, unspaced_words: bool = False, first: bool = False) -> Matcher:
    path = SparkFiles.get(name)
    return Matcher.open(path, whole_words=whole_words, unspaced_words=unspaced_words, first=first)


@functools.lru_cache(maxsize=32)
def open_table(name: str) -> IpTable:
    return IpTable.open(SparkFiles.get(name))


@functools.lru_cache(maxsize=8)
def load_value(name: str) -> Any:
    return pickle.loads(Path(SparkFiles.get(name)).read_bytes())
