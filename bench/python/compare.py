"""100k patterns over a million short strings: strawl beside ahocorasick_rs and pyahocorasick.

Every contender finds every overlapping match with its offsets, which is the one job that all three
define alike. Each returns its own native form, and the answers are compared outside the timing.
"""

import gc
import os
import sys
import time
import unicodedata
from pathlib import Path

import ahocorasick
import ahocorasick_rs
import pyarrow
import rapidfuzz

import strawl

CORPUS = Path(os.environ.get("STRAWL_CORPUS", Path.home() / ".cache/strawl-corpus"))
ROWS = [("words-100k.txt", "english.txt"), ("identifiers-100k.txt", "code.txt")]
STRINGS = 1_000_000


def read_lines(name, limit):
    with open(CORPUS / name, encoding="utf-8", errors="replace") as file:
        return [line.rstrip("\n") for _, line in zip(range(limit), file, strict=False)]


def best(work):
    """The least seconds of three runs, and the last result. No run pays for an earlier one's garbage."""
    least = float("inf")
    for _ in range(3):
        result = None
        gc.collect()
        gc.freeze()
        # The collector would slow the peers' loops by far more than their own work does.
        gc.disable()
        began = time.perf_counter()
        result = work()
        least = min(least, time.perf_counter() - began)
        gc.enable()
    return least, result


def build_pyahocorasick(patterns):
    automaton = ahocorasick.Automaton(ahocorasick.STORE_INTS)
    for index, pattern in enumerate(patterns):
        automaton.add_word(pattern, index)
    automaton.make_automaton()
    return automaton


def flat(rows, as_span):
    return sorted((row, *as_span(match)) for row, matches in enumerate(rows) for match in matches)


def report(name, seconds, peer_seconds=None, target=None):
    ratio = "" if peer_seconds is None else f"{peer_seconds / seconds:.1f}×"
    if target:
        ratio += f" (≥ {target}×{'' if peer_seconds / seconds >= target else ', **missed**'})"
    print(f"| {name} | {seconds * 1e3:.1f} ms | {ratio} |", flush=True)


def compare(patterns, texts):
    """Print the rows of one table."""
    kinds = ahocorasick_rs.Implementation
    builders = {
        "pyahocorasick": lambda: build_pyahocorasick(patterns),
        "ahocorasick_rs": lambda: ahocorasick_rs.AhoCorasick(patterns),
        "ahocorasick_rs, DFA": lambda: ahocorasick_rs.AhoCorasick(patterns, implementation=kinds.DFA),
    }
    built = {name: best(build) for name, build in builders.items()}
    for name, (seconds, _) in built.items():
        report(f"build: {name}", seconds)
    seconds, matcher = best(lambda: strawl.Matcher(patterns))
    report("build: strawl", seconds, min(seconds for seconds, _ in built.values()), 10)

    expected = flat((matcher.find_all(text, overlapping=True) for text in texts), tuple)

    def timed(name, search, as_span, rows=iter):
        seconds, found = best(search)
        if flat(rows(found), as_span) != expected:
            sys.exit(f"{name}: the answers differ")
        return seconds

    peers = {}
    for name, (_, peer) in built.items():
        if name == "pyahocorasick":
            peers[name] = timed(
                name,
                lambda find=peer.iter: [list(find(text)) for text in texts],
                lambda match: (match[0] + 1 - len(patterns[match[1]]), match[0] + 1, match[1]),
            )
        else:
            peers[name] = timed(
                name,
                lambda find=peer.find_matches_as_indexes: [find(text, overlapping=True) for text in texts],
                lambda match: (match[1], match[2], match[0]),
            )
        report(f"search: {name}", peers[name])

    fastest, find, many = min(peers.values()), matcher.find_all, matcher.find_all_many
    seconds = timed("find_all", lambda: [find(text, overlapping=True) for text in texts], tuple)
    report("search: `find_all` in a loop", seconds, fastest)
    column = pyarrow.array(texts)
    for threads, cores in ((1, "one thread"), (None, "all cores")):
        seconds = timed(
            "a list", lambda threads=threads: many(texts, overlapping=True, threads=threads), tuple
        )
        report(f"search: `find_all_many`, list, {cores}", seconds, fastest, None if threads else 3)
        seconds = timed(
            "a column",
            lambda threads=threads: many(column, overlapping=True, threads=threads),
            dict.values,
            pyarrow.Array.to_pylist,
        )
        report(f"search: `find_all_many`, Arrow, {cores}", seconds, fastest, None if threads else 3)
    for name, given, rows in (("list", texts, iter), ("Arrow", column, pyarrow.Array.to_pylist)):
        plain, _ = best(lambda given=given: many(given, overlapping=True, threads=1))
        seconds, found = best(lambda given=given: matcher.extract_many(given, overlapping=True, threads=1))
        assert flat(rows(found), lambda it: (it["start"], it["end"])) == [it[:3] for it in expected]
        report(f"`extract_many` against `find_all_many`, {name}", seconds, plain, 0.67)
    print(f"\n{len(expected)} matches in {len(texts)} strings of {sum(map(len, texts))} characters.")


def compare_normalizing(patterns, texts):
    """The peer gives no offsets in the original, so both sides count the matches in each string."""
    normalize = unicodedata.normalize
    find = ahocorasick_rs.AhoCorasick(
        [normalize("NFKC", it) for it in dict.fromkeys(patterns)]
    ).find_matches_as_indexes
    peer, expected = best(lambda: [len(find(normalize("NFKC", text), overlapping=True)) for text in texts])
    report("`unicodedata.normalize`, then ahocorasick_rs", peer)
    matcher = strawl.Matcher(patterns, normalize=True)
    for name, column, as_list in (
        ("list", texts, list),
        ("Arrow", pyarrow.array(texts), pyarrow.Array.to_pylist),
    ):
        for threads, cores in ((1, "one thread"), (None, "all cores")):
            seconds, counts = best(
                lambda it=column, threads=threads: matcher.count_many(it, overlapping=True, threads=threads)
            )
            if as_list(counts) != expected:
                sys.exit("normalizing: the answers differ")
            report(f"`count_many`, {name}, {cores}", seconds, peer, 10 if threads else None)


def compare_joins(left, right):
    """RapidFuzz compares every pair. Picking the close ones from its matrix is not timed."""
    for edits in (1, 2):
        peer, matrix = best(
            lambda edits=edits: rapidfuzz.process.cdist(
                left, right, scorer=rapidfuzz.distance.Levenshtein.distance, score_cutoff=edits, dtype="uint8"
            )
        )
        report(f"{edits=}: RapidFuzz's `cdist`", peer)
        seconds, pairs = best(lambda edits=edits: strawl.join(left, right, edits=edits, threads=1))
        expected = [(*pair, matrix[pair]) for pair in zip(*(matrix <= edits).nonzero(), strict=True)]
        if sorted(zip(pairs["left"], pairs["right"], pairs["distance"], strict=True)) != expected:
            sys.exit("join: the answers differ")
        report(f"{edits=}: `strawl.join`", seconds, peer, 50)


def main():
    if len(sys.argv) == 1 or "join" in sys.argv[1:]:
        print("\n### join\n\n| work | time | lead |\n|---|---|---|")
        compare_joins(read_lines("names-100k.txt", 10_000), read_lines("names-100k-right.txt", 10_000))
    for language in ("vietnamese", "russian", "chinese"):
        if len(sys.argv) == 1 or any(word in f"normalizing {language}" for word in sys.argv[1:]):
            print(f"\n### normalizing {language}\n\n| work | time | lead |\n|---|---|---|")
            compare_normalizing(
                read_lines(f"{language}-10k.txt", STRINGS), read_lines(f"{language}.txt", STRINGS)
            )
    for list_name, text_name in ROWS:
        title = f"{Path(list_name).stem} × {Path(text_name).stem}"
        if len(sys.argv) == 1 or any(word in title for word in sys.argv[1:]):
            print(f"\n### {title}\n\n| work | time | against the fastest peer |\n|---|---|---|")
            compare(read_lines(list_name, STRINGS), read_lines(text_name, STRINGS))


if __name__ == "__main__":
    main()
