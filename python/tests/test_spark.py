"""Spark with separate executor processes, against the answers of a single process."""

import os
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

from strawl import Index, IpTable, Matcher
from strawl import spark as ss

WORDS = ["owl", "OWL", "bowl", "thé", "thè", "日本", "fox", "a"]
RNG = random.Random(4)
TEXTS = [None if row % 11 == 5 else " ".join(RNG.choices(WORDS, k=row % 7)) for row in range(300)]


def encoded(texts):
    return [None if text is None else text.encode() for text in texts]


def frame_of(spark, texts, partitions):
    rows = list(zip(range(len(texts)), texts, encoded(texts), strict=True))
    return spark.createDataFrame(
        spark.sparkContext.parallelize(rows, partitions), "id long, text string, data binary"
    )


def columns(frame):
    """The columns after the first, in the order of the first."""
    return [list(column) for column in zip(*sorted(frame.collect(), key=lambda row: row[0]), strict=True)][1:]


def test_indicators_reach_the_executors(spark):
    matcher = Matcher(["evil.example", "192.0.2.0/24"], indicators=True, exceptions=["ok.evil.example"])
    frame = frame_of(spark, ["a.evil.example", "not-evil.example", "ok.evil.example 192.0.2.7"], 2)
    redacted = columns(frame.select("id", ss.replace("text", matcher, "X")))
    assert redacted == [["X", "not-evil.example", "ok.evil.example X"]]


@pytest.mark.parametrize("rule, pattern", [("wildcards", "*k?y=*;*"), ("regex", r"k.y=\w+;")])
def test_expressions_reach_the_executors(spark, rule, pattern):
    matcher = Matcher([pattern], **{rule: True})
    frame = frame_of(spark, ["a key=one; b", "key=open"], 2)
    assert columns(frame.select("id", ss.replace("text", matcher, "X"))) == [["a X b", "key=open"]]


def test_coverage_is_that_of_the_command(spark, tmp_path):
    exam = ["owl fox a thé bowl", "日本 a a fox"]
    (tmp_path / "exam").write_text("\n".join(exam))
    (tmp_path / "crawl").write_text("".join(f"{text or ''}\n" for text in TEXTS))
    command = [sys.executable, "-m", "strawl", "find", "--ngrams", "3", "--coverage", "-f", "exam", "crawl"]
    report = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    [found] = columns(frame_of(spark, TEXTS, 3).select("id", ss.coverage("text", Matcher(exam, ngrams=3))))
    best = {}
    for line, entries in enumerate(found, 1):
        for entry, covered, words in entries or []:
            if covered > best.get(entry, [0, 0])[1]:
                best[entry] = [entry + 1, covered, words, "crawl", line]
    assert report == "".join("\t".join(map(str, best[entry])) + "\n" for entry in sorted(best))
    assert [row is None for row in found] == [text is None for text in TEXTS]


def test_rows_reach_the_executors(spark):
    matcher = Matcher(["Paris", "Paris"], rows={"label": ["city", "person"]})
    [found] = columns(frame_of(spark, ["é Paris", None], 2).select("id", ss.extract("text", matcher)))
    assert [each.asDict(recursive=True) for each in found[0]] == matcher.extract("é Paris")
    assert found[1] is None


def test_normalizing_reaches_the_executors(spark):
    matcher = Matcher(["the"], ignore_case=True, ignore_accents=True, unspaced_words=True)
    frame = frame_of(spark, ["日本Thé", "then THE"], 2)
    assert columns(frame.select("id", ss.replace("text", matcher, "tea", keep_case=True))) == [
        ["日本Tea", "then TEA"]
    ]


def test_edits_and_strands_reach_the_executors(spark):
    names, probes = Matcher(["marta", "mark"], edits=1), Matcher(["GATTACA"], dna=True)
    frame = frame_of(spark, ["marka", None, "ccTGTAATC"], 2)
    joined = ss.find_details("text", names, overlapping=True, whole_values=True)
    assert columns(frame.select("id", joined, ss.find_details("text", probes))) == [
        [[(0, 5, 0, 1, False), (0, 5, 1, 1, False)], None, []],
        [[], None, [(2, 9, 0, 0, True)]],
    ]


def test_column_functions(spark):
    matcher = Matcher(["owl", "thé", "owl fox"], ignore_case=True, whole_words=True)
    replacements = {"owl": "🦉", "thé": "", "owl fox": "both"}
    frame = frame_of(spark, TEXTS, 4)
    found = frame.select(
        "id",
        ss.is_match("text", matcher),
        ss.count(frame.text, matcher, overlapping=True),
        ss.find_all("text", matcher),
        ss.find_all("data", matcher, overlapping=True),
        ss.replace("text", matcher, replacements),
        ss.replace("data", matcher, b"\xff", binary=True),
    )
    assert columns(found) == [
        matcher.is_match_many(TEXTS),
        matcher.count_many(TEXTS, overlapping=True),
        matcher.find_all_many(TEXTS),
        matcher.find_all_many(encoded(TEXTS), overlapping=True),
        matcher.replace_many(TEXTS, replacements),
        matcher.replace_many(encoded(TEXTS), b"\xff"),
    ]


def test_labels(spark):
    table = IpTable({"10.0.0.0/8": "corp", "10.1.0.0/16": "lab", "2001:db8::/32": "v6"})
    frame = frame_of(spark, ["10.1.2.3", "10.2.0.0", None, "2001:db8::1", "8.8.8.8", "-"], 2)
    assert columns(frame.select("id", ss.label("text", table, strict=False))) == [
        ["lab", "corp", None, "v6", None, None]
    ]
    with pytest.raises(Exception, match="ValueError"):
        frame.select(ss.label("text", table)).collect()


def test_a_set_is_shipped_once_and_mapped_by_each_executor(spark):
    before = set(spark.sparkContext.listFiles)
    matchers = [Matcher(["fox"]), Matcher(["fox"], whole_words=True)]
    kept = frame_of(spark, TEXTS, 4).filter(
        ss.is_match("text", matchers[0]) & ss.is_match("text", matchers[1])
    )
    (shipped,) = (Path(url).name for url in set(spark.sparkContext.listFiles) - before)
    assert kept.count() == matchers[0].is_match_many(TEXTS).count(True)

    def mapped_copy(_):
        from strawl.spark._shipping import open_matcher

        open_matcher(shipped, False)
        lines = Path("/proc/self/maps").read_text().splitlines()
        yield from {(line.split()[-1], os.getpid()) for line in lines if shipped in line}

    if Path("/proc/self/maps").exists():
        # A barrier stage runs its tasks at once, so there is one on each executor.
        copies = spark.sparkContext.parallelize(range(2), 2).barrier().mapPartitions(mapped_copy).collect()
        assert len({path for path, _ in copies}) == len({pid for _, pid in copies} - {os.getpid()}) == 2


def test_partitioned_index(spark, tmp_path):
    frame = frame_of(spark, TEXTS, 4).filter("id < 75 or id >= 150")
    documents, folder = TEXTS[:75] + TEXTS[150:], tmp_path / "index"
    ss.PartitionedIndex.build(frame, "text", folder)
    index, single = ss.PartitionedIndex(folder), Index(documents)
    assert len(index) == len(documents)
    assert len(list(folder.glob("part-*"))) == 4
    assert Index.open(folder).locate("owl fox") == single.locate("owl fox")

    queries = [
        "owl",
        "owl",
        "",
        None,
        "absent",
        *(" ".join(RNG.choices(WORDS, k=size)) for size in range(1, 50)),
    ]
    asked = frame_of(spark, queries, 2)
    assert columns(index.count(asked, asked.text)) == [queries, encoded(queries), single.count_many(queries)]
    for column, texts in (("text", queries), (asked.data, encoded(queries))):
        assert columns(index.covered(asked, column, 15))[-1] == single.covered_many(texts, 15)


def test_strings_need_not_be_utf8(spark: Any, tmp_path: Path) -> None:
    rows = [(0, b"caf\xe9 owl\x80 th\xc3\xa9")]
    frame = spark.createDataFrame(rows, "id long, data binary").selectExpr("id", "string(data) as text")
    matcher = Matcher(["owl"])
    replaced = ss.replace("text", matcher, {"owl": "fox"}.values()).cast("binary")
    found = frame.select("id", replaced, ss.find_all("text", matcher))
    assert columns(found) == [[b"caf\xe9 fox\x80 th\xc3\xa9"], [[(5, 8, 0)]]]
    index = ss.PartitionedIndex.build(frame, "text", tmp_path / "index")
    assert columns(index.covered(frame, "text", 5).drop("text")) == [[13]]


def test_mistakes_fail_on_the_driver(spark, tmp_path):
    frame = frame_of(spark, TEXTS, 1)
    (tmp_path / "earlier").touch()
    with pytest.raises(FileExistsError):
        ss.PartitionedIndex.build(frame, "text", tmp_path)
    with pytest.raises(FileNotFoundError, match="no finished index"):
        ss.PartitionedIndex(tmp_path)
    with pytest.raises(TypeError, match="not bigint"):
        ss.PartitionedIndex.build(frame, "id", tmp_path / "index")
    for url in ("scheme:///index", "dbfs:/index", "dbfs:index", Path("s3a://bucket/index")):
        with pytest.raises(ValueError, match="not a URL"):
            ss.PartitionedIndex(url)
    with pytest.raises(TypeError, match="not list"):
        ss.is_match("text", ["owl"])
    with pytest.raises(ValueError, match="2 replacements for 1"):
        ss.replace("text", Matcher(["owl"]), ["a", "b"])
