"""Wildcards, regular expressions, runs of words, and lists that are not used quite as they are written."""

import pickle
import random
import re

import pytest

from strawl import Matcher


def test_each_expression_has_the_matches_that_re_gives():
    patterns = [r"a|ab", r"\bé\w+", r"\d{2}-\d", r"^b+", r"(?i)A.*?b", r"[^a\n]b\z"]
    matcher = Matcher(patterns, regex=True)
    rng = random.Random(1)
    texts = ["".join(rng.choices("aabé12- \n", k=rng.randrange(20))) for _ in range(300)]
    for text, found in zip(texts, matcher.find_all_many(texts, overlapping=True), strict=True):
        alone = [re.finditer(pattern.replace(r"\z", r"\Z"), text) for pattern in patterns]
        assert found == sorted((*hit.span(), index) for index, hits in enumerate(alone) for hit in hits)


def test_a_text_is_one_value_however_long_or_short():
    matcher = Matcher(["owl*flew"], wildcards=True)
    assert matcher.is_match_many(["an owl", "flew"] * 10) == [False] * 20
    assert matcher.is_match("owl" + "\n" * 5_000_000 + "flew")
    assert Matcher(["a|ab"], regex="extended").find_all("ab") == [(0, 2, 0)]


def test_an_empty_match_is_neither_counted_nor_replaced():
    matcher = Matcher(["x*"], regex=True)
    assert (matcher.is_match("a"), matcher.count("a")) == (True, 0)
    assert matcher.replace_many(["a", "axx"], "!") == ["a", "a!"]


def test_the_first_pattern_classifies_also_after_pickling(tmp_path):
    matcher = Matcher([r"Edge/\d+", r"Chrome/\d+"], regex=True, first=True)
    matcher.save(tmp_path / "set")
    for same in [matcher, pickle.loads(pickle.dumps(matcher)), Matcher.open(tmp_path / "set", first=True)]:
        assert same.find_all("Chrome/1 Edge/2") == [(9, 15, 0)]


def test_bad_patterns_are_refused_or_left_out():
    with pytest.raises(ValueError, match="backreferences"):
        Matcher([r"(a)\1"], regex=True)
    with pytest.raises(ValueError, match="does not go with"):
        Matcher(["a"], regex=True, wildcards=True)
    with pytest.warns(UserWarning, match="1 pattern is left out"):
        assert Matcher(["f(x", "owl"], regex=True, skip_bad_patterns=True).find_all("owl") == [(0, 3, 1)]


def test_runs_of_words_cover_their_entries():
    matcher = Matcher(["Which planet has the shortest day?", "Who wrote the first program?"], ngrams=4)
    text = "Quiz: WHICH planet\nhas the “shortest” night?"
    assert matcher.coverage(text) == [(0, 5, 6)]
    assert matcher.replace(text, "") == "Quiz: ” night?"
    with pytest.raises(ValueError, match="ngrams"):
        Matcher(["a"]).coverage("a")


def test_equal_patterns_with_different_replacements_get_a_warning():
    table = {"O'Brien": "A", "O\u2019Brien": "B"}
    matcher = Matcher(table, ignore_typography=True)
    for replacements in [table, ["A", "B"]]:
        with pytest.warns(UserWarning, match="different replacements"):
            assert matcher.replace("O\u2019Brien", replacements) == "A"
    assert matcher.replace("O\u2019Brien", ["A", "A"]) == "A"


def test_a_percentage_past_the_limit_gets_a_warning():
    with pytest.warns(UserWarning, match="limit of 3"):
        Matcher(["the quick brown fox"], edits="30%")
