"""Matches with their texts and rows, and the tables that results go into."""

import pickle

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import strawl

PLACES = {"name": ["Paris", "Oslo", "paris"], "label": ["city", "city", "person"], "id": [1, None, 3]}
TEXTS = ["é PARIS or Oslo", None, "nowhere"]
ROWS = [
    {"name": "Paris", "label": "city", "id": "1"},
    {"name": "Oslo", "label": "city", "id": ""},
    {"name": "paris", "label": "person", "id": "3"},
]
FOUND = [
    {
        "start": 2,
        "end": 7,
        "text": "PARIS",
        "pattern": "Paris",
        "name": "city",
        "row": ROWS[0],
        "rows": ROWS[::2],
    },
    {"start": 11, "end": 15, "text": "Oslo", "pattern": "Oslo", "name": "city", "row": ROWS[1], "rows": None},
]


@pytest.fixture
def matcher():
    return strawl.Matcher(PLACES["name"], rows=PLACES, names=PLACES["label"], ignore_case=True)


@pytest.mark.parametrize(
    "table",
    [
        PLACES,
        pd.DataFrame(PLACES).convert_dtypes(),
        pl.DataFrame(PLACES),
        pa.table(PLACES),
        pa.table(PLACES).to_pylist(),
    ],
    ids=lambda table: type(table).__module__,
)
def test_rows_come_from_any_table(table):
    matcher = strawl.Matcher(PLACES["name"], rows=table, names=PLACES["label"], ignore_case=True)
    for each in (matcher, pickle.loads(pickle.dumps(matcher))):
        assert each.extract(TEXTS[0]) == FOUND


def test_lists_and_columns_agree(matcher):
    expected = [FOUND, None, []] * 20
    assert matcher.extract_many(TEXTS * 20) == expected
    assert matcher.extract_many(pa.chunked_array([TEXTS] * 20)).to_pylist() == expected
    lazy = pl.LazyFrame({"text": TEXTS * 20}).select(matcher.extract_many(pl.col("text")))
    assert lazy.collect()["text"].to_list() == expected
    in_bytes = matcher.extract_many(pa.array([TEXTS[0].encode()])).to_pylist()[0]
    assert in_bytes == matcher.extract(TEXTS[0].encode()) and in_bytes[0]["start"] == 3


@pytest.mark.parametrize("has_rows", [True, False])
def test_columns_explode_and_go_to_parquet(matcher, has_rows, tmp_path):
    matcher = matcher if has_rows else strawl.Matcher(["PARIS", "Oslo"])
    path = tmp_path / "found.parquet"
    frame = pl.DataFrame({"found": matcher.extract_many(pl.Series(TEXTS))})
    frame.explode("found").drop_nulls().unnest("found").write_parquet(path)
    assert pd.read_parquet(path)["text"].tolist() == ["PARIS", "Oslo"]
    pd.DataFrame({"found": matcher.extract_many(pd.Series(TEXTS))}).explode("found").to_parquet(path)
    assert pl.read_parquet(path)["found"].struct.field("text").drop_nulls().to_list() == ["PARIS", "Oslo"]


def test_rows_of_several_lists_have_the_columns_of_all(tmp_path):
    (tmp_path / "a.csv").write_text("name,x\nowl,1\n")
    (tmp_path / "b.csv").write_text("y,name\n2,fox\n")
    matcher = strawl.Matcher.from_files([tmp_path / "a.csv", tmp_path / "b.csv"], column="name")
    rows = [found["row"] for found in matcher.extract_many(pa.array(["owl fox"])).to_pylist()[0]]
    assert rows == [{"name": "owl", "x": "1", "y": None}, {"name": "fox", "x": None, "y": "2"}]


def test_indicators_take_rows_too():
    matcher = strawl.Matcher(["evil[.]example"], indicators=True, rows={"threat": ["kit"]})
    assert matcher.extract("a.evil.example")[0]["row"] == {"threat": "kit"}


def test_rows_and_names_must_fit_the_patterns():
    for wrong in [{"rows": {"a": [1]}}, {"names": ["a"]}, {"rows": {"a": [1, 2], "b": [1]}}]:
        with pytest.raises(ValueError):
            strawl.Matcher(["a", "b"], **wrong)
    with pytest.raises(TypeError, match="table"):
        strawl.Matcher(["a", "b"], rows=["x", "y"])


def test_a_function_gives_replacements(matcher):
    def tag(found):
        return f"<{found['row']['label']} {found['start']}>"

    assert matcher.replace(TEXTS[0], tag) == "é <city 2> or <city 11>"
    assert matcher.replace_many(pa.array(TEXTS), tag).to_pylist() == [
        "é <city 2> or <city 11>",
        None,
        "nowhere",
    ]
    assert matcher.replace_many([b"OSLO"], lambda found: "town", keep_case=True) == [b"TOWN"]
    with pytest.raises(TypeError, match="not NoneType"):
        matcher.replace("Oslo", lambda found: None)


@pytest.mark.parametrize("column", [list, pa.array, pl.Series, pd.Series])
def test_the_best_pairs_of_a_join_go_into_data_frames(column):
    left, right = column(["marta", "mark", "mars", "marta"]), column(["marta", "marx", "none"])
    expected = {"left": [0, 3, 1, 2], "right": [0, 0, 1, 1], "distance": [0, 0, 1, 1]}
    best = strawl.join(left, right, edits=2, best=True)
    assert pd.DataFrame(best).to_dict("list") == pl.DataFrame(best).to_dict(as_series=False) == expected
    assert len(pd.DataFrame(strawl.join(left, right, edits=2))) == 8
    none = strawl.join(left, column(["none"]))
    assert pd.DataFrame(none).shape == pl.DataFrame(none).shape == (0, 3)
