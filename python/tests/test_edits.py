"""Edits, the join of two columns, and DNA."""

import pickle
import random

import polars as pl
import pyarrow as pa
import pytest

import strawl
from strawl import Dictionary, Matcher
from strawl.classic import edit_distance


def test_a_typo_is_found_with_its_distance_and_offsets_in_characters():
    matcher = Matcher(["Москва", "receive"], edits=1, transpositions=True, whole_words=True)
    text = "в Масква: recieve"
    assert matcher.find_all(text) == [(2, 8, 0), (10, 17, 1)]
    assert matcher.find_details(text) == [(2, 8, 0, 1, False), (10, 17, 1, 1, False)]
    assert matcher.replace(text, ["Москва", "receive"]) == "в Москва: receive"
    assert pickle.loads(pickle.dumps(matcher)).find_details(text) == matcher.find_details(text)
    assert "1 edit with transpositions" in repr(matcher)
    assert Matcher(["cat", "paracetamol"], edits="10%").find_all("cot paracetmol") == [(4, 14, 1)]
    assert Matcher(["abcd"], mismatches=1).is_match_many(["abxd", "abd", None]) == [True, False, None]


def test_short_rows_that_are_searched_together_stay_apart():
    matcher, rows = Matcher(["abcdef"], edits=1), ["abc", "def", "abcde", "bcdef", "abc\0def"] * 20
    assert matcher.find_all_many(rows) == [matcher.find_all(row) for row in rows]
    assert matcher.count_many(rows[:5]) == [0, 0, 1, 1, 1]


def test_details_come_as_a_column_too():
    matcher = Matcher(["GATTACA"], dna=True, mismatches=1)
    texts = ["ccTGTAATG", None, "GATTACA"]
    found = matcher.find_details_many(pa.array(texts)).to_pylist()
    assert found[:2] == [[{"start": 2, "end": 9, "pattern": 0, "distance": 1, "reverse": True}], None]
    assert matcher.find_details_many(texts, whole_values=True) == [[], None, [(0, 7, 0, 0, False)]]
    frame = pl.DataFrame({"read": texts}).select(matcher.find_details_many(pl.col("read")))
    assert frame["read"].to_list() == found


@pytest.mark.parametrize("edits", [0, 1, 2, 3])
def test_a_join_has_every_close_pair_of_rows(edits):
    rng = random.Random(edits)
    left, right = (
        [None if rng.random() < 0.05 else "".join(rng.choices("abя\n", k=rng.randrange(9))) for _ in range(n)]
        for n in (60, 1500)
    )
    pairs = ((i, j, a, b) for j, b in enumerate(right) for i, a in enumerate(left) if None not in (a, b))
    expected = [(i, j, d) for i, j, a, b in pairs if (d := edit_distance(a, b)) <= edits]
    assert list(zip(*strawl.join(left, right, edits=edits).values(), strict=True)) == expected
    table = pa.table(strawl.join(pa.array(left), pl.Series(right), edits=edits, threads=1))
    assert [tuple(row.values()) for row in table.to_pylist()] == expected


def test_a_join_takes_the_options_of_a_matcher():
    joined = strawl.join(
        ["José"], ["JSOE", "jos"], ignore_case=True, ignore_accents=True, transpositions=True
    )
    assert joined == {"left": [0, 0], "right": [0, 1], "distance": [1, 1]}
    assert strawl.join(["abc"], ["ab", "abx"], mismatches=1)["right"] == [1]
    assert strawl.join([], ["a"]) == {"left": [], "right": [], "distance": []}


def test_reads_are_searched_in_pairs_for_the_kmers_of_a_reference(tmp_path):
    (tmp_path / "ref.fa").write_text(">phix 1\nACGGTCATTG\nCAAGTC\n")
    paths = [tmp_path / "1.fq", tmp_path / "2.fq"]
    paths[0].write_text("@a/1\nCCCC\n+\nIIII\n@b/1\nCCCC\n+\nIIII\n")
    paths[1].write_text("@a/2\nCCCC\n+\nIIII\n@b/2\nGACCGT\n+\nIIIIII\n")
    matcher = Matcher.from_files(tmp_path / "ref.fa", dna=True, kmers=5)
    first, second = matcher.search_files(paths, paired=True)
    assert (first.path, first.line, first.matches, second.path) == (str(paths[0]), 5, [], str(paths[1]))
    [found] = second.matches
    assert (found.record_name, found.start, found.distance, found.reverse) == ("b/2", 0, 0, True)
    assert (matcher.pattern(found.pattern), matcher.name(found.pattern)) == ("CGGTC", "phix")
    counts = [matcher.count_files(paths, paired=True, min_hits=hits) for hits in (2, 3)]
    assert counts == [{str(paths[0]): 1}, {str(paths[0]): 0}]
    assert matcher.tally_files(paths) == {"ACGGT": 1, "CGGTC": 1}
    with pytest.raises(ValueError, match="two files"):
        matcher.count_files(paths[0], paired=True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"edits": 3}, "'cat' is too short"),
        ({"edits": 4}, "limit is 3"),
        ({"edits": -1}, "whole number"),
        ({"edits": 1, "mismatches": 1}, "does not go with"),
        ({"transpositions": True}, "needs edits"),
        ({"strand": "both"}, "needs dna"),
        ({"kmers": 2}, "needs dna"),
        ({"dna": True, "strand": "up"}, "forward, reverse or both"),
    ],
)
def test_what_has_no_meaning_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        Matcher(["cat"], **options)


def test_a_dictionary_takes_a_swap_as_one_edit():
    words = Dictionary({"receive": 60, "relieve": 15})
    assert words.fuzzy("recieve", 1, transpositions=True) == [("receive", 1, 60), ("relieve", 1, 15)]
    assert words.complete("rcee", distance=1, transpositions=True) == [("receive", 60)]
