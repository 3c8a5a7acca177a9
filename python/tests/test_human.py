"""Normal forms, accents, spacing, and expressions of Polars."""

import pickle
import random
import unicodedata

import polars as pl
import pyarrow as pa
import pytest

import strawl


def test_offsets_count_the_characters_of_the_original():
    rng = random.Random(17)
    names = ["José Núñez", "office", "Việt"]
    matcher = strawl.Matcher(names, normalize=True, ignore_spacing=True, whole_words=True)
    texts, expected = [], []
    for _ in range(300):
        text, spans = "", []
        for index in rng.choices(range(3), k=rng.randrange(4)):
            spelt = unicodedata.normalize(rng.choice(["NFC", "NFD"]), names[index])
            spelt = spelt.replace("fi", rng.choice(["fi", "ﬁ"])).replace(" ", rng.choice(["\xa0", " \n"]))
            text += rng.choice(["🦉", "½ ", "，"])
            spans.append((len(text), len(text) + len(spelt), index))
            text += spelt + rng.choice(["", " Jose", " "])
        texts.append(text)
        expected.append(spans)
    assert [matcher.find_all(text) for text in texts] == matcher.find_all_many(texts) == expected
    assert matcher.count_many(pa.array(texts)).to_pylist() == [len(spans) for spans in expected]


def test_spacing_does_not_join_the_rows_of_a_batch():
    matcher = strawl.Matcher(["a b", "c "], ignore_spacing=True, whole_words=True)
    assert matcher.count_many(["a", "b", "c ", "d"] * 10) == [0, 0, 1, 0] * 10


def test_options_survive_saving_and_pickling(tmp_path):
    matcher = strawl.Matcher(["rúst"], ignore_accents=True, unspaced_words=True)
    matcher.save(tmp_path / "set")
    for each in (
        pickle.loads(pickle.dumps(matcher)),
        strawl.Matcher.open(tmp_path / "set", unspaced_words=True),
    ):
        assert (each.normalize, each.ignore_accents, each.ignore_spacing) == (True, True, False)
        assert each.unspaced_words and each.find_all("用rust和trust") == [(1, 5, 0)]
    with pytest.raises(ValueError, match="0301"):
        strawl.Matcher(["\u0301"], ignore_accents=True)


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("dtype", [pl.String, pl.Categorical, pl.Binary])
def test_expressions_give_what_a_series_does(engine, dtype):
    matcher = strawl.Matcher(["tea", "teapot"], ignore_case=True)
    column = pl.Series("text", ["Tea é teapot", None, "no"] * 1000).cast(dtype)
    methods = [
        matcher.is_match_many,
        lambda texts: matcher.count_many(texts, overlapping=True),
        matcher.find_all_many,
        lambda texts: matcher.replace_many(texts, ["coffee", "jug"], keep_case=True),
    ]
    for method in methods:
        query, expected = pl.LazyFrame(column).select(method(pl.col("text"))), method(column)
        assert query.collect_schema()["text"] == expected.dtype
        assert query.collect(engine=engine)["text"].to_list() == expected.to_list()
    with pytest.raises(ValueError, match="1 replacements"):
        matcher.replace_many(pl.col("text"), ["coffee"])


def test_a_dictionary_ignores_accents():
    words = strawl.Dictionary({"José": 2, "joy": 1}, ignore_case=True, ignore_accents=True)
    assert words.complete("jose") == [("José", 2)] and words.normalize and words.ignore_accents
