"""Matchers of indicators."""

import pickle

import pyarrow as pa
import pytest

import strawl

ENTRIES = ["evil[.]example", "192.0.2.0/24", "hxxp://files.example/a"]


def test_strings_columns_and_pickles_agree():
    matcher = strawl.Matcher(ENTRIES, indicators=True, exceptions=["ok.evil.example"])
    texts = [
        "é ü.evil.example",
        "not-evil.example",
        "ok.evil.example",
        "192.0.2.7 files.example/a?b",
        "evil.",
    ]
    expected = [[(2, 16, 0)], [], [], [(0, 9, 1), (10, 25, 2)], []]
    for each in (matcher, pickle.loads(pickle.dumps(matcher))):
        assert each.indicators and [each.kind(index) for index in range(3)] == ["domain", "network", "url"]
        assert [each.find_all(text) for text in texts] == expected
        assert each.find_all_many(texts * 100) == expected * 100
        assert each.count_many(pa.array(texts * 100)).to_pylist() == [1, 0, 0, 2, 0] * 100
    assert matcher.replace("a.evil.example!", {"evil.example": "X"}) == "X!"
    assert (matcher.source(0), strawl.Matcher(["a"]).kind(0)) == (None, None)


def test_doubtful_entries_warn_and_wrong_arguments_raise():
    with pytest.warns(UserWarning, match="literal"):
        assert strawl.Matcher(["mimikatz"], indicators=True).kind(0) == "text"
    with pytest.raises(ValueError, match="indicators"):
        strawl.Matcher(["a"], exceptions=["b"])
    with pytest.raises(TypeError):
        strawl.Matcher(ENTRIES, indicators=True, exceptions="ok.evil.example")
