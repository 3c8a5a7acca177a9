"""String search for when one side is huge.

`Matcher` searches texts and files for one pattern or ten million, and `join` pairs up texts that are close.
`Index` counts and locates any substring of a corpus.
`Dictionary` completes and corrects words. `IpTable` labels addresses, and `IpSet` merges lists of networks.
`strawl.classic` has the textbook algorithms, and `strawl.spark` runs on a cluster.
"""

# The command starts through this module, so it imports nothing that takes time.
from strawl import classic
from strawl._native import (
    ArrowArray,
    Dictionary,
    Index,
    IpSet,
    IpTable,
    Match,
    Matcher,
    Record,
    __version__,
    dedup,
    join,
)

__all__ = [
    "ArrowArray",
    "Dictionary",
    "Index",
    "IpSet",
    "IpTable",
    "Match",
    "Matcher",
    "Record",
    "__version__",
    "classic",
    "dedup",
    "join",
]
