import array
import mmap
import random
import re

import pytest

from strawl import Matcher

# Widths of 1 to 4 bytes, letters that fold to another width, and lone surrogates.
ALPHABET = "aAb _éÉkK\u212a日😀\ud800\udc80"


def naive(patterns, text, ignore_case, whole_words, overlapping):
    fold = str.lower if ignore_case else str
    keys, found = [fold(pattern) for pattern in patterns], []
    for start in range(len(text)):
        for end in range(start + 1, len(text) + 1):
            touches_word = re.search(r"\w", text[max(start - 1, 0) : start] + text[end : end + 1])
            if fold(text[start:end]) in keys and not (whole_words and touches_word):
                found.append((start, end, keys.index(fold(text[start:end]))))
    if overlapping:
        return found
    chosen = []
    for match in sorted(found, key=lambda match: (match[0], -match[1])):
        if not chosen or match[0] >= chosen[-1][1]:
            chosen.append(match)
    return chosen


@pytest.mark.filterwarnings("ignore:patterns .* match the same text")
@pytest.mark.parametrize("ignore_case", [False, True])
@pytest.mark.parametrize("whole_words", [False, True])
def test_agrees_with_a_naive_search(ignore_case, whole_words):
    rng = random.Random(1)
    for _ in range(300):
        letters = rng.sample(ALPHABET, 4)
        patterns = ["".join(rng.choices(letters, k=rng.randint(1, 3))) for _ in range(rng.randint(0, 6))]
        text = "".join(rng.choices(letters, k=rng.randint(0, 24)))
        matcher = Matcher(patterns, ignore_case=ignore_case, whole_words=whole_words)
        for overlapping in (True, False):
            expected = naive(patterns, text, ignore_case, whole_words, overlapping)
            assert matcher.find_all(text, overlapping=overlapping) == expected, ascii((patterns, text))
            assert matcher.count(text, overlapping=overlapping) == len(expected)
        assert matcher.is_match(text) == bool(expected)
        replaced = text
        for start, end, pattern in reversed(expected):
            replaced = f"{replaced[:start]}<{pattern}>{replaced[end:]}"
        assert matcher.replace(text, [f"<{index}>" for index in range(len(patterns))]) == replaced


@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview, lambda data: array.array("B", data)])
def test_bytes_like_gives_byte_offsets(kind):
    matcher, text = Matcher(["thé", b"\xff"]), kind("où thé".encode() + b"\xff")
    assert matcher.find_all(text) == [(4, 8, 0), (8, 9, 1)]
    assert matcher.replace(text, "-") == "où --".encode()
    assert matcher.find_all(kind(b"")) == []


def test_maps_and_strided_views():
    with mmap.mmap(-1, 8) as mapped:
        mapped.write(b"an owl")
        assert Matcher(["owl"]).find_all(mapped) == [(3, 6, 0)]
    assert Matcher(["owl"]).find_all(memoryview(b"-.o.w.l")[::2]) == [(1, 4, 0)]


@pytest.mark.parametrize("copies", [1_000, 40_000, 500_000])
def test_long_texts(copies):
    matcher, text = Matcher(["thé", "é 日"], ignore_case=True), "THÉ 日本 " * copies
    assert matcher.find_all(text) == [(7 * copy, 7 * copy + 3, 0) for copy in range(copies)]
    assert matcher.count(text, overlapping=True) == 2 * copies
    assert matcher.replace(text, "x") == "x 日本 " * copies
    assert Matcher(["!"]).is_match(text + "!")
    assert not Matcher(["!"]).is_match(text)


def test_the_empty_pattern_lies_between_characters():
    text = "é\ud800😀"
    assert Matcher([""]).find_all(text) == [(position, position, 0) for position in range(4)]
    assert Matcher([""]).replace(text, "-") == text.replace("", "-")


def test_part_of_a_character_has_no_offset_in_a_str():
    with pytest.raises(ValueError, match="pattern 1 is not UTF-8"):
        Matcher([b"x", b"\xa9"]).find_all("é")


def test_replacements():
    matcher = Matcher(["Cat", "dog"], ignore_case=True)
    assert matcher.replace("CAT dog", "") == " "
    assert matcher.replace("CAT dog", ("dog", "cat")) == "dog cat"
    assert matcher.replace("CAT dog", {"Cat": "1", "dog": "\udc80"}) == "1 \udc80"
    assert matcher.replace(b"CAT dog", {b"Cat": b"\xff", b"dog": b"2"}) == b"\xff 2"
    with pytest.raises(ValueError, match="1 replacements for 2 patterns"):
        matcher.replace("", ["x"])
    with pytest.raises(KeyError, match="dog"):
        matcher.replace("dog", {"Cat": "1"})
    with pytest.raises(TypeError, match="not NoneType"):
        matcher.replace("dog", ["x", None])
    with pytest.raises(TypeError, match="not set"):
        matcher.replace("dog", {"a", "b"})


@pytest.mark.parametrize("patterns", ["owl", b"owl", bytearray(b"owl"), ["owl", None], ["owl", 1], 1])
def test_bad_patterns(patterns):
    with pytest.raises(TypeError):
        Matcher(patterns)


@pytest.mark.parametrize("text", [None, 1, ["owl"], array.array("i", [1])])
def test_bad_texts(text):
    with pytest.raises(TypeError, match="a str or a bytes-like object"):
        Matcher(["owl"]).count(text)


def test_patterns_come_from_any_iterable_and_are_kept():
    matcher = Matcher((word for word in ["Owl", "\ud800", b"\xff"]), ignore_case=True)
    assert [matcher.pattern(index) for index in range(len(matcher))] == ["Owl", "\ud800", "\udcff"]
    assert repr(matcher) == "<strawl.Matcher of 3 patterns, ignore_case>"
    with pytest.raises(IndexError):
        matcher.pattern(3)
