"""Searching files and folders."""

import csv
import json
import lzma
import os
import random
import signal
import subprocess
import sys
import threading

import pytest

import strawl


@pytest.fixture
def logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "logs/old").mkdir(parents=True)
    records = [{"url": "https://é.evil.example/", "n": 1}, {"url": "ok", "note": "evil.example"}]
    lines = "".join(json.dumps(record) + "\r\n" for record in records)
    (tmp_path / "logs/a.jsonl").write_bytes(lines.encode())
    (tmp_path / "logs/old/b.csv.xz").write_bytes(lzma.compress(b'n,url\n1,"x\nbad.test"\n2,evil.example\n'))
    return strawl.Matcher(["never", "evil.example", "bad.test"])


def test_a_field_is_searched_in_a_folder_of_mixed_files(logs):
    found = [
        (record.path, record.line, match.field, match.start, match.end, match.pattern, match.text)
        for record in logs.search_files("logs", field="url")
        for match in record.matches
    ]
    assert found == [
        ("logs/a.jsonl", 1, "url", 10, 22, 1, "evil.example"),
        ("logs/old/b.csv.xz", 2, "url", 2, 10, 2, "bad.test"),
        ("logs/old/b.csv.xz", 4, "url", 0, 12, 1, "evil.example"),
    ]
    assert logs.count_files("logs", field="url") == {"logs/a.jsonl": 1, "logs/old/b.csv.xz": 2}
    assert logs.count_files("logs", field="url", whole_values=True, include="*.xz") == {
        "logs/old/b.csv.xz": 1
    }
    assert logs.tally_files("logs", field=["url"]) == {"evil.example": 2, "bad.test": 1}
    assert logs.tally_files("logs", exclude="*.xz", missing=True) == {
        "never": 0,
        "evil.example": 2,
        "bad.test": 0,
    }
    (other,) = logs.search_files("logs", field="url", invert=True)
    assert (other.text, other.matches) == ('{"url": "ok", "note": "evil.example"}', [])
    assert [record.line for record in logs.search_files("logs", max_count=1)] == [1, 3]


def test_offsets_count_characters_as_in_a_str(tmp_path):
    rng = random.Random(1)
    texts = ["".join(rng.choices('aé🦉", ', k=rng.randrange(30))) for _ in range(300)]
    matcher = strawl.Matcher(["aé", "é", '🦉"'])
    expected = [spans for text in texts if (spans := matcher.find_all(text, overlapping=True))]
    (tmp_path / "line").write_text("\n".join(texts), encoding="utf-8")
    (tmp_path / "jsonl").write_text("\n".join(json.dumps({"text": text}) for text in texts))
    with open(tmp_path / "csv", "w", newline="", encoding="utf-8") as table:
        csv.writer(table).writerows([("id", "text"), *enumerate(texts)])
    for docs in ("line", "jsonl", "csv"):
        records = matcher.search_files(tmp_path / docs, docs=docs, overlapping=True)
        assert [[(m.start, m.end, m.pattern) for m in record.matches] for record in records] == expected


def test_a_sequence_has_its_name(tmp_path):
    (tmp_path / "genes").write_text(">one first\nAACC\nGGTT\n")
    ((match,),) = (record.matches for record in strawl.Matcher(["CCGG"]).search_files(tmp_path, docs="fasta"))
    assert (match.record_name, match.field, match.start) == ("one", None, 2)


def test_bad_input_raises_after_the_good_records_or_warns(logs, tmp_path):
    (tmp_path / "cut.jsonl").write_text('{"url":\n{"url":"bad.test"}\n')
    records = logs.search_files("cut.jsonl", field="url")
    assert next(records).line == 2
    with pytest.raises(ValueError, match=r"cut\.jsonl: line 1: not valid JSON"):
        next(records)
    assert list(records) == []
    with pytest.warns(UserWarning, match="line 1"):
        assert logs.tally_files("cut.jsonl", field="url", skip_bad=True) == {"bad.test": 1}
    with pytest.warns(UserWarning, match="line 1"):
        assert len(list(logs.search_files("cut.jsonl", field="url", skip_bad=True))) == 1
    with pytest.raises(ValueError, match="no record has the field 'uri'"):
        logs.count_files("logs", field="uri")
    with pytest.raises(FileNotFoundError):
        logs.count_files(["logs", "gone"])
    with pytest.raises(TypeError, match="fields"):
        logs.search_files("logs", fields="url")


def test_a_live_pipe_is_answered_at_once_and_ctrl_c_stops_the_wait(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    records = strawl.Matcher(["owl"]).search_files(tmp_path / "pipe", field="a")
    with open(tmp_path / "pipe", "w") as pipe:
        print('{"a":"owl"}', file=pipe, flush=True)
        assert next(records).line == 1
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            next(records)


def test_rows_are_kept_saved_and_shown_by_the_command(tmp_path):
    (tmp_path / "list.csv").write_text("name,why\nowl,night\n")
    matcher = strawl.Matcher.from_files(tmp_path / "list.csv", column="name")
    assert matcher.row(0) == {"name": "owl", "why": "night"}
    assert strawl.Matcher.from_files(tmp_path / "list.csv", column="name", keep_rows=False).row(0) is None
    matcher.save(tmp_path / "set")
    command = [sys.executable, "-m", "strawl", "find", "--json", "--set", tmp_path / "set"]
    assert json.loads(subprocess.check_output(command, input=b"owl\n"))["row"]["why"] == "night"
