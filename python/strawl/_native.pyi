from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network
from os import PathLike
from typing import (
    Any,
    Generic,
    Literal,
    Protocol,
    Self,
    TypeAlias,
    TypedDict,
    TypeVar,
    Unpack,
    final,
    overload,
)

from typing_extensions import Buffer

class _Array(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> Any: ...

class _Stream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...

class _Expression(Protocol):
    def map_batches(self, function: Any) -> Any: ...

class _Extracted(TypedDict):
    start: int
    end: int
    # Of the searched text's kind.
    text: Any
    pattern: str
    name: str | None
    row: dict[str, str] | None
    rows: list[dict[str, str] | None] | None

_T = TypeVar("_T")
_S = TypeVar("_S", str, bytes)
_Text: TypeAlias = str | Buffer
_Texts: TypeAlias = Iterable[_Text | None]
# A batch returns a column of the library that its input came from.
_Column: TypeAlias = _Array | _Stream
_Path: TypeAlias = str | PathLike[str]
_Paths: TypeAlias = _Path | Iterable[_Path]
_Span: TypeAlias = tuple[int, int, int]
_Details: TypeAlias = tuple[int, int, int, int, bool]
_Replacements: TypeAlias = (
    _Text
    | Iterable[_Text]
    | _Column
    | Mapping[str, _Text]
    | Mapping[bytes, _Text]
    | Callable[[_Extracted], _Text]
)
_Prefix: TypeAlias = _Text | IPv4Address | IPv6Address | IPv4Network | IPv6Network

__version__: str

@final
class ArrowArray:
    def __arrow_c_array__(self, requested_schema: object | None = None) -> tuple[object, object]: ...
    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __len__(self) -> int: ...

class _SearchOptions(TypedDict, total=False):
    docs: Literal["auto", "line", "json", "jsonl", "csv", "spaced", "parquet", "fasta", "fastq"] | None
    field: str | Iterable[str] | None
    each: str | None
    whole_values: bool
    min_hits: int
    min_coverage: float
    paired: bool
    include: str | Iterable[str] | None
    member: str | Iterable[str] | None
    exclude: str | Iterable[str] | None
    encoding: str | None
    threads: int | None
    skip_bad: bool

@final
class Match:
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...
    @property
    def pattern(self) -> int: ...
    @property
    def distance(self) -> int: ...
    @property
    def reverse(self) -> bool: ...
    @property
    def text(self) -> str: ...
    @property
    def field(self) -> str | None: ...
    @property
    def record_name(self) -> str | None: ...

@final
class Record:
    @property
    def path(self) -> str: ...
    @property
    def member(self) -> str | None: ...
    @property
    def line(self) -> int: ...
    @property
    def text(self) -> str: ...
    @property
    def matches(self) -> list[Match]: ...

@final
class Matcher:
    def __new__(
        cls,
        patterns: Iterable[_Text] | _Column,
        *,
        rows: Any = None,
        names: _Texts | _Column | None = None,
        ignore_case: bool = False,
        whole_words: bool = False,
        indicators: bool = False,
        exceptions: Iterable[_Text] | _Column | None = None,
        normalize: bool = False,
        ignore_accents: bool = False,
        ignore_spacing: bool = False,
        unspaced_words: bool = False,
        edits: int | str | None = None,
        mismatches: int | str | None = None,
        transpositions: bool = False,
        dna: bool = False,
        strand: Literal["forward", "reverse", "both"] | None = None,
        kmers: int | None = None,
        ignore_typography: bool = False,
        wildcards: bool = False,
        regex: bool | Literal["perl", "extended"] | None = None,
        skip_bad_patterns: bool = False,
        ngrams: int | None = None,
        max_shared: int | None = None,
        first: bool = False,
    ) -> Self: ...
    @classmethod
    def from_files(
        cls,
        paths: _Paths,
        *,
        column: str | int | None = None,
        encoding: str | None = None,
        ignore_case: bool = False,
        whole_words: bool = False,
        keep_rows: bool = True,
        indicators: bool = False,
        except_files: _Paths | None = None,
        normalize: bool = False,
        ignore_accents: bool = False,
        ignore_spacing: bool = False,
        unspaced_words: bool = False,
        edits: int | str | None = None,
        mismatches: int | str | None = None,
        transpositions: bool = False,
        dna: bool = False,
        strand: Literal["forward", "reverse", "both"] | None = None,
        kmers: int | None = None,
        ignore_typography: bool = False,
        wildcards: bool = False,
        regex: bool | Literal["perl", "extended"] | None = None,
        skip_bad_patterns: bool = False,
        ngrams: int | None = None,
        max_shared: int | None = None,
        first: bool = False,
    ) -> Self: ...
    @classmethod
    def open(
        cls, path: _Path, *, whole_words: bool = False, unspaced_words: bool = False, first: bool = False
    ) -> Self: ...
    @property
    def ignore_case(self) -> bool: ...
    @property
    def whole_words(self) -> bool: ...
    @property
    def indicators(self) -> bool: ...
    @property
    def normalize(self) -> bool: ...
    @property
    def ignore_accents(self) -> bool: ...
    @property
    def ignore_spacing(self) -> bool: ...
    @property
    def unspaced_words(self) -> bool: ...
    @property
    def ignore_typography(self) -> bool: ...
    @property
    def first(self) -> bool: ...
    def coverage(self, text: _Text) -> list[tuple[int, int, int]]: ...
    def pattern(self, index: int) -> str: ...
    def name(self, index: int) -> str | None: ...
    def kind(self, index: int) -> Literal["domain", "network", "hash", "url", "email", "text"] | None: ...
    def source(self, index: int) -> tuple[str, int] | None: ...
    def row(self, index: int) -> dict[str, str] | None: ...
    def search_files(
        self,
        paths: _Paths,
        *,
        invert: bool = False,
        overlapping: bool = False,
        max_count: int | None = None,
        **options: Unpack[_SearchOptions],
    ) -> Iterator[Record]: ...
    def count_files(
        self, paths: _Paths, *, invert: bool = False, **options: Unpack[_SearchOptions]
    ) -> dict[str, int]: ...
    def tally_files(
        self, paths: _Paths, *, missing: bool = False, **options: Unpack[_SearchOptions]
    ) -> dict[str, int]: ...
    def is_match(self, text: _Text) -> bool: ...
    def count(self, text: _Text, *, overlapping: bool = False) -> int: ...
    def find_all(self, text: _Text, *, overlapping: bool = False) -> list[_Span]: ...
    def find_details(
        self, text: _Text, *, overlapping: bool = False, whole_values: bool = False
    ) -> list[_Details]: ...
    def extract(self, text: _Text, *, overlapping: bool = False) -> list[_Extracted]: ...
    @overload
    def replace(self, text: str, replacements: _Replacements, *, keep_case: bool = False) -> str: ...
    @overload
    def replace(self, text: Buffer, replacements: _Replacements, *, keep_case: bool = False) -> bytes: ...
    @overload
    def is_match_many(self, texts: _Column | _Expression, *, threads: int | None = None) -> Any: ...
    @overload
    def is_match_many(self, texts: _Texts, *, threads: int | None = None) -> list[bool | None]: ...
    @overload
    def count_many(
        self, texts: _Column | _Expression, *, overlapping: bool = False, threads: int | None = None
    ) -> Any: ...
    @overload
    def count_many(
        self, texts: _Texts, *, overlapping: bool = False, threads: int | None = None
    ) -> list[int | None]: ...
    @overload
    def find_all_many(
        self, texts: _Column | _Expression, *, overlapping: bool = False, threads: int | None = None
    ) -> Any: ...
    @overload
    def find_all_many(
        self, texts: _Texts, *, overlapping: bool = False, threads: int | None = None
    ) -> list[list[_Span] | None]: ...
    @overload
    def find_details_many(
        self,
        texts: _Column | _Expression,
        *,
        overlapping: bool = False,
        whole_values: bool = False,
        threads: int | None = None,
    ) -> Any: ...
    @overload
    def find_details_many(
        self,
        texts: _Texts,
        *,
        overlapping: bool = False,
        whole_values: bool = False,
        threads: int | None = None,
    ) -> list[list[_Details] | None]: ...
    @overload
    def extract_many(
        self, texts: _Column | _Expression, *, overlapping: bool = False, threads: int | None = None
    ) -> Any: ...
    @overload
    def extract_many(
        self, texts: _Texts, *, overlapping: bool = False, threads: int | None = None
    ) -> list[list[_Extracted] | None]: ...
    @overload
    def replace_many(
        self,
        texts: _Column | _Expression,
        replacements: _Replacements,
        *,
        keep_case: bool = False,
        threads: int | None = None,
    ) -> Any: ...
    @overload
    def replace_many(
        self,
        texts: Iterable[_S | None],
        replacements: _Replacements,
        *,
        keep_case: bool = False,
        threads: int | None = None,
    ) -> list[_S | None]: ...
    def save(self, path: _Path) -> None: ...
    def verify(self) -> None: ...
    def __len__(self) -> int: ...

@final
class Index:
    def __new__(
        cls,
        documents: _Texts | _Column,
        *,
        path: _Path | None = None,
        memory: int | None = None,
        threads: int | None = None,
    ) -> Self: ...
    @classmethod
    def from_files(
        cls,
        paths: _Paths,
        *,
        docs: Literal["auto", "file", "line", "json", "jsonl", "parquet", "fasta", "fastq"] | None = None,
        field: str | None = None,
        each: str | None = None,
        encoding: str | None = None,
        path: _Path | None = None,
        memory: int | None = None,
        threads: int | None = None,
    ) -> Self: ...
    @classmethod
    def open(cls, path: _Path) -> Self: ...
    def count(self, query: _Text) -> int: ...
    def locate(self, query: _Text, limit: int | None = None) -> list[tuple[int, int]]: ...
    def overlap(self, text: _Text, min_len: int) -> list[_Span]: ...
    def covered(self, text: _Text, min_len: int) -> int: ...
    def repeats(
        self, min_len: int, limit: int | None = None, *, memory: int | None = None, threads: int | None = None
    ) -> list[tuple[bytes, int]]: ...
    def document(self, number: int) -> str: ...
    def document_bytes(self, number: int) -> bytes: ...
    def origin(self, number: int) -> tuple[str | None, int | None, str | None]: ...
    @overload
    def count_many(self, queries: _Column, *, threads: int | None = None) -> Any: ...
    @overload
    def count_many(self, queries: _Texts, *, threads: int | None = None) -> list[int | None]: ...
    @overload
    def overlap_many(self, texts: _Column, min_len: int, *, threads: int | None = None) -> Any: ...
    @overload
    def overlap_many(
        self, texts: _Texts, min_len: int, *, threads: int | None = None
    ) -> list[list[_Span] | None]: ...
    @overload
    def covered_many(self, texts: _Column, min_len: int, *, threads: int | None = None) -> Any: ...
    @overload
    def covered_many(
        self, texts: _Texts, min_len: int, *, threads: int | None = None
    ) -> list[int | None]: ...
    def save(self, path: _Path) -> None: ...
    def verify(self) -> None: ...
    def __contains__(self, query: _Text, /) -> bool: ...
    def __len__(self) -> int: ...

_Entries: TypeAlias = Mapping[str, int] | Mapping[bytes, int] | Iterable[_Text | tuple[_Text, int]]

class _Suggestion(TypedDict, Generic[_S]):
    key: _S
    distance: int
    weight: int
    matched: _S
    row: dict[str, str] | None

@final
class Dictionary:
    def __new__(
        cls,
        entries: _Entries,
        *,
        ignore_case: bool = False,
        normalize: bool = False,
        ignore_accents: bool = False,
        ignore_punctuation: bool = False,
        word_starts: bool = False,
        weights: Literal["sum", "max", "last"] = "sum",
        threads: int | None = None,
    ) -> Self: ...
    @classmethod
    def from_rows(
        cls,
        rows: Iterable[Mapping[str, Any]] | _Stream,
        column: str,
        *,
        weight_column: str | None = None,
        alias_column: str | None = None,
        alias_separator: str = "|",
        ignore_case: bool = False,
        normalize: bool = False,
        ignore_accents: bool = False,
        ignore_punctuation: bool = False,
        word_starts: bool = False,
        threads: int | None = None,
    ) -> Self: ...
    @classmethod
    def from_files(
        cls,
        paths: _Paths,
        *,
        format: Literal[
            "auto",
            "list",
            "tsv",
            "csv",
            "word-count",
            "uniq-c",
            "columns",
            "jieba",
            "hunspell",
            "json",
            "text",
        ] = "auto",
        column: str | int | None = None,
        weight_column: str | int | None = None,
        alias_column: str | int | None = None,
        alias_separator: str = "|",
        keep_rows: bool = False,
        encoding: str | None = None,
        ignore_case: bool = False,
        normalize: bool = False,
        ignore_accents: bool = False,
        ignore_punctuation: bool = False,
        word_starts: bool = False,
        weights: Literal["sum", "max", "last"] = "sum",
        without: Iterable[_Text] | None = None,
        threads: int | None = None,
    ) -> Self: ...
    def updated(
        self,
        entries: _Entries | Dictionary | None = None,
        *,
        without: Iterable[_Text] | None = None,
        weights: Literal["sum", "max", "last"] = "sum",
        threads: int | None = None,
    ) -> Self: ...
    @classmethod
    def open(cls, path: _Path) -> Self: ...
    @property
    def ignore_case(self) -> bool: ...
    @property
    def normalize(self) -> bool: ...
    @property
    def ignore_accents(self) -> bool: ...
    @property
    def ignore_punctuation(self) -> bool: ...
    @property
    def word_starts(self) -> bool: ...
    @property
    def keep_rows(self) -> bool: ...
    def suggest(
        self,
        text: _S,
        limit: int | None = 10,
        *,
        distance: int | None = None,
        where: Mapping[str, Any] | None = None,
    ) -> list[_Suggestion[_S]]: ...
    def correct(self, text: _S) -> _S: ...
    def corrections(self, text: _S) -> list[tuple[int, int, _S]]: ...
    @overload
    def get(self, key: _Text, default: None = None) -> int | None: ...
    @overload
    def get(self, key: _Text, default: _T) -> int | _T: ...
    @overload
    def get_many(self, keys: _Column, *, threads: int | None = None) -> Any: ...
    @overload
    def get_many(self, keys: _Texts, *, threads: int | None = None) -> list[int | None]: ...
    def count(self, prefix: _Text) -> int: ...
    def complete(
        self,
        prefix: _S,
        limit: int | None = 10,
        *,
        distance: int = 0,
        nearest: bool = False,
        transpositions: bool = False,
    ) -> list[tuple[_S, int]]: ...
    def fuzzy(
        self, word: _S, distance: int = 2, limit: int | None = 10, *, transpositions: bool = False
    ) -> list[tuple[_S, int, int]]: ...
    def prefixes(self, text: _S) -> list[tuple[_S, int]]: ...
    @overload
    def items(self, prefix: str | None = None) -> Iterator[tuple[str, int]]: ...
    @overload
    def items(self, prefix: Buffer) -> Iterator[tuple[bytes, int]]: ...
    def conflicts(self) -> list[tuple[str, str]]: ...
    def save(self, path: _Path) -> None: ...
    def verify(self) -> None: ...
    def __getitem__(self, key: _Text, /) -> int: ...
    def __contains__(self, key: _Text, /) -> bool: ...
    def __iter__(self) -> Iterator[str]: ...
    def __len__(self) -> int: ...

@final
class IpSet:
    def __new__(cls, networks: Iterable[_Prefix | tuple[_Prefix, _Text]] | None = None) -> Self: ...
    @classmethod
    def from_files(cls, paths: _Paths, *, encoding: str | None = None) -> Self: ...
    @property
    def ipv4_count(self) -> int: ...
    @property
    def ipv6_count(self) -> int: ...
    def __or__(self, other: IpSet, /) -> IpSet: ...
    def __and__(self, other: IpSet, /) -> IpSet: ...
    def __sub__(self, other: IpSet, /) -> IpSet: ...
    def __ror__(self, other: IpSet, /) -> IpSet: ...
    def __rand__(self, other: IpSet, /) -> IpSet: ...
    def __rsub__(self, other: IpSet, /) -> IpSet: ...
    def __contains__(self, address: _Prefix, /) -> bool: ...
    def __iter__(self) -> Iterator[str]: ...
    def __bool__(self) -> bool: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

@final
class IpTable:
    def __new__(
        cls,
        prefixes: Mapping[Any, _Text] | Iterable[_Prefix | tuple[_Prefix, _Text]],
        *,
        join_labels: bool = False,
    ) -> Self: ...
    @classmethod
    def from_files(
        cls, paths: _Paths | Mapping[str, _Paths], *, join_labels: bool = False, encoding: str | None = None
    ) -> Self: ...
    @classmethod
    def open(cls, path: _Path) -> Self: ...
    def lookup(self, address: _Prefix) -> tuple[str, str] | None: ...
    def label(self, address: _Prefix) -> str | None: ...
    @overload
    def label_many(self, addresses: _Column, *, strict: bool = True, threads: int | None = None) -> Any: ...
    @overload
    def label_many(
        self, addresses: _Texts, *, strict: bool = True, threads: int | None = None
    ) -> list[str | None]: ...
    def find_all(self, text: _Text) -> list[tuple[int, int, str, str]]: ...
    def items(self) -> list[tuple[str, str]]: ...
    def tally_files(
        self, paths: _Paths, *, sum: str | None = None, **options: Unpack[_SearchOptions]
    ) -> dict[str, int | float]: ...
    def save(self, path: _Path) -> None: ...
    def verify(self) -> None: ...
    def __contains__(self, address: _Prefix, /) -> bool: ...
    def __len__(self) -> int: ...

@overload
def dedup(
    documents: _Column,
    min_len: int,
    *,
    cut: str = "byte",
    drop_empty: bool = False,
    memory: int | None = None,
    threads: int | None = None,
) -> Any: ...
@overload
def dedup(
    documents: Iterable[_S | None],
    min_len: int,
    *,
    cut: str = "byte",
    drop_empty: bool = False,
    memory: int | None = None,
    threads: int | None = None,
) -> list[_S | None]: ...
def join(
    left: _Texts | _Column,
    right: _Texts | _Column,
    *,
    best: bool = False,
    edits: int | str | None = None,
    mismatches: int | str | None = None,
    transpositions: bool = False,
    ignore_case: bool = False,
    normalize: bool = False,
    ignore_accents: bool = False,
    ignore_spacing: bool = False,
    ignore_typography: bool = False,
    threads: int | None = None,
) -> dict[str, Any]: ...
def run_command(args: Sequence[str]) -> int: ...

# strawl.classic

def prefix_function(string: _Text) -> list[int]: ...
def z_array(string: _Text) -> list[int]: ...
def borders(string: _Text) -> list[int]: ...
def periods(string: _Text) -> list[int]: ...
def shortest_period(string: _Text) -> tuple[int, int] | None: ...
def repetitions(string: _Text) -> list[int]: ...
def palindrome_radii(string: _Text) -> list[int]: ...
def longest_palindrome(string: _S) -> _S: ...
def least_rotation(string: _Text) -> int: ...
def distinct_substrings(string: _Text) -> int: ...
def suffix_array(string: _Text) -> list[int]: ...
def lcp_array(string: _Text) -> list[int]: ...
def polynomial_hash(string: _Text, base: int = 31, modulus: int = 1000000009) -> int: ...
def rearrange(letters: _S) -> _S | None: ...
def find_all(
    pattern: _S, text: _S, *, algorithm: Literal["kmp", "z", "rabin-karp", "naive"] = "kmp"
) -> list[int]: ...
def aho_corasick(patterns: Iterable[_S], text: _S) -> list[_Span]: ...
def z_values(pattern: _S, text: _S) -> list[int]: ...
def is_rotation(rotated: _S, string: _S) -> bool: ...
def is_subsequence(part: _S, string: _S) -> bool: ...
def common_prefix(strings: Iterable[_S]) -> _S: ...
def longest_common_substring(first: _S, second: _S) -> _S: ...
@overload
def edit_distance(source: _S, target: _S, *, limit: None = None) -> int: ...
@overload
def edit_distance(source: _S, target: _S, *, limit: int) -> int | None: ...
def edit_script(source: _S, target: _S) -> list[tuple[int, _S, _S]]: ...
def first_conflict(words: Iterable[_S]) -> int | None: ...
def min_xor_pair(numbers: Sequence[int]) -> tuple[int, int] | None: ...
def max_xor_pair(numbers: Sequence[int]) -> tuple[int, int] | None: ...
