"""The containers that people really hold texts, patterns and replacements in."""

from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from strawl import Dictionary, Index, IpTable, Matcher, classic, dedup

MATCHER = Matcher(["owl", "fox"])


def containers(items: list[str]) -> list[Any]:
    return [
        pd.Series(items, index=range(len(items), 0, -1)),
        pd.Series(items, index=[f"row {n}" for n in range(len(items))], dtype=object),
        pd.Series(items, dtype="category"),
        pd.Series(items).unique(),
        pd.Index(items),
        np.array(items),
        np.array(items, dtype=object),
        np.array(items, dtype=np.dtypes.StringDType()),
        pl.Series(items),
        pl.Series(items, dtype=pl.Object),
        pa.array(items),
        pa.chunked_array([items[:1], items[1:]]),
        dict(enumerate(items)).values(),
        dict.fromkeys(items).keys(),
    ]


def test_patterns_and_replacements_come_in_any_ordered_container() -> None:
    for patterns, replacements in zip(containers(["owl", "fox"]), containers(["O", "F"]), strict=True):
        assert Matcher(patterns).replace("fox owl", replacements) == "F O"
        assert MATCHER.replace_many(["fox owl"], replacements) == ["F O"]
        assert list(MATCHER.count_many(patterns)) in ([1, 1], [pa.scalar(1)] * 2)
        assert classic.aho_corasick(patterns, "a fox") == [(2, 5, 1)]
        assert list(Dictionary(patterns).items()) == [("fox", 1), ("owl", 1)]
        assert Index(patterns).count("o") == 2
    assert MATCHER.replace("fox", (name.upper() for name in ["owl", "fox"])) == "FOX"
    assert IpTable(np.array([["10.0.0.0/8", "corp"]])).lookup("10.0.0.1") == ("10.0.0.0/8", "corp")
    with pytest.raises(ValueError, match="1 replacements for 2"):
        MATCHER.replace("fox", np.array(["O"]))


def test_a_series_that_is_labelled_with_the_patterns_is_a_mapping() -> None:
    assert MATCHER.replace("fox owl", pd.Series({"fox": "F", "owl": "O"})) == "F O"


@pytest.mark.parametrize("dtype", [object, "str", "string", "category"])
def test_missing_entries_are_null_however_a_column_is_taken_apart(dtype: Any) -> None:
    column = pd.Series(["owl", np.nan, "a"], dtype=dtype)
    for texts in (column.unique(), column.values, column.array, column.to_numpy(), column.tolist()):
        assert MATCHER.count_many(texts) == [1, None, 0]
    assert MATCHER.count_many(np.ma.array(["owl", "fox"], mask=[False, True])) == [1, None]


@pytest.mark.parametrize("dtype", [float, "Float64", "Int64", object, "str", "category", "datetime64[s]"])
def test_a_column_without_any_value_gives_nulls(dtype: Any) -> None:
    for rows in (0, 2):
        column = pd.Series([np.nan] * rows, dtype=dtype)
        for result in (MATCHER.is_match_many(column), MATCHER.replace_many(column, "x")):
            assert result.isna().tolist() == [True] * rows


def test_each_object_of_a_mixed_column_keeps_its_kind() -> None:
    texts = ["é owl", "é owl".encode(), None]
    for column in (pd.Series(texts), pd.Series(texts, dtype="category")):
        assert MATCHER.find_all_many(column).tolist() == [[(2, 5, 0)], [(3, 6, 0)], None]
        assert MATCHER.replace_many(column, "x").tolist() == ["é x", "é x".encode(), None]
    objects = pl.Series(texts, dtype=pl.Object)
    assert MATCHER.count_many(objects).to_list() == [1, 1, None]
    assert MATCHER.replace_many(objects, "x").to_list() == ["é x", "é x".encode(), None]
    assert MATCHER.find_all_many(objects).to_list()[1] == [(3, 6, 0)]
    assert MATCHER.replace_many(pd.Series(["\ud800 owl"], dtype=object), "x").tolist() == ["\ud800 x"]


def test_numbers_are_not_taken_for_bytes() -> None:
    dates = np.array(["2024-02-29"], dtype="datetime64[D]")
    for texts in (
        np.array([True]),
        [np.uint8(7)],
        dates,
        pd.Series(["owl", 1]),
        pl.Series([1], dtype=pl.Object),
    ):
        with pytest.raises(TypeError, match="expected"):
            MATCHER.count_many(texts)


def test_an_invalid_byte_in_an_arrow_string_is_one_character() -> None:
    texts = pa.array([b"\xc3\xa9\x80owl\xa9"]).view(pa.string())
    assert MATCHER.find_all_many(texts).to_pylist() == [[{"start": 2, "end": 5, "pattern": 0}]]


def test_a_scalar_of_pyarrow_is_what_it_holds():
    assert MATCHER.find_all(pa.scalar("é owl")) == MATCHER.find_all("é owl")
    assert MATCHER.find_all(pa.scalar("é owl".encode())) == MATCHER.find_all("é owl".encode())
    assert MATCHER.replace_many(list(pa.array(["an owl", None])), pa.scalar("é")) == ["an é", None]


def test_an_expression_takes_selectors_and_iterators():
    frame = pl.DataFrame({"a": ["owl"], "n": [1], "b": ["fox"]})
    replaced = frame.with_columns(MATCHER.replace_many(pl.selectors.string(), iter(["1", "2"])))
    assert replaced.rows() == [("1", 1, "2")]


def test_pandas_reads_matches_back_from_parquet(tmp_path):
    frame = pd.DataFrame({"text": ["an owl", "none", None]})
    frame["found"] = MATCHER.find_all_many(frame["text"])
    assert frame["found"].list.len().tolist() == [1, 0, pd.NA]
    assert frame["found"].dtype == pd.ArrowDtype(frame["found"].dtype.pyarrow_dtype)
    frame.head(2).to_parquet(tmp_path / "found.parquet")
    found = pd.read_parquet(tmp_path / "found.parquet")["found"]
    assert [list(row) for row in found] == [[{"start": 3, "end": 6, "pattern": 0}], []]


def test_dedup_cuts_whole_words_and_drops_emptied_rows():
    texts = ["250 mg twice", "250 mg twice", "", "150 mg twice"]
    for given in [texts, *containers(texts)[:3], pl.Series(texts), pa.array(texts)]:
        kept = dedup(given, 8, cut="word", drop_empty=True)
        assert [str(text) for text in kept] == ["250 mg twice", "", "150 "]
    assert dedup(pd.Series(texts), 8, drop_empty=True).index.tolist() == [0, 2, 3]


def test_parquet_is_a_list_and_a_corpus(tmp_path):
    path = tmp_path / "birds.parquet"
    pl.DataFrame({"id": [7, 8], "text": ["owl", "barn owl"]}).write_parquet(path)
    assert Matcher.from_files(path, column="text").row(1) == {"id": "8", "text": "barn owl"}
    assert Index.from_files(path).count("owl") == 2
    assert [record.text for record in Matcher(["barn"]).search_files(path)] == ['{"id":8,"text":"barn owl"}']


def test_each_names_the_records_of_a_json_document(tmp_path):
    path = tmp_path / "trail.json"
    path.write_text('{"Records": [\n{"text": "owl"},\n{"text": "a fox"}]}')
    assert [record.line for record in MATCHER.search_files(path, each="Records")] == [2, 3]
    assert Index.from_files(path, each="Records").count("fox") == 1
