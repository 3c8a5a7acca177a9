"""Saving, pickling, and sharing files with the command."""

import copy
import gzip
import pickle
from pathlib import Path

import pytest

from strawl import Dictionary, Index, IpTable, Matcher

KINDS = {
    "matcher": (Matcher(["owl"], ignore_case=True), lambda it: it.find_all("an OWL"), [(3, 6, 0)]),
    "index": (Index(["banana"]), lambda it: it.locate("na"), [(0, 2), (0, 4)]),
    "dictionary": (Dictionary({"tea": 5}), lambda it: it.complete("t"), [("tea", 5)]),
    "table": (IpTable({"10.0.0.0/8": "corp"}), lambda it: it.label("10.0.0.1"), "corp"),
}
every_kind = pytest.mark.parametrize(("built", "ask", "answer"), KINDS.values(), ids=KINDS)


@every_kind
def test_saved_pickled_and_copied(built, ask, answer, tmp_path, command):
    built.save(tmp_path / "saved")
    command("verify", "saved")
    opened = type(built).open(tmp_path / "saved")
    opened.verify()
    pickles = [pickle.dumps(it, protocol) for it in (built, opened) for protocol in (2, 5)]
    (tmp_path / "saved").unlink()
    for it in (opened, copy.deepcopy(built), *map(pickle.loads, pickles)):
        assert ask(it) == answer


@every_kind
def test_bad_files_raise_ordinary_exceptions(built, ask, answer, tmp_path):
    kind, path = type(built), tmp_path / "saved"
    with pytest.raises(FileNotFoundError) as missing:
        kind.open(path)
    assert missing.value.filename == str(path)
    with pytest.raises(FileNotFoundError):
        built.save(tmp_path / "absent" / "saved")
    built.save(path)
    whole = path.read_bytes()
    for damaged in (b"", b"just some text\n" * 20, whole[: len(whole) // 2]):
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match="saved"):
            kind.open(path)
    for at in range(0, len(whole), len(whole) // 8):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
        with pytest.raises(ValueError):
            kind.open(path).verify()


@every_kind
def test_damage_survives_saving_again(built, ask, answer, tmp_path):
    kind, path = type(built), tmp_path / "saved"
    built.save(path)
    whole, opened = path.read_bytes(), 0
    for at in range(0, len(whole), 16):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
        try:
            damaged = kind.open(path)
        except ValueError:
            continue
        opened += 1
        with pytest.raises(ValueError):
            pickle.loads(pickle.dumps(damaged)).verify()
        del damaged
    assert opened > 0


def test_a_matcher_reads_lists_as_the_command_does(tmp_path):
    saved, packed, table = tmp_path / "list", tmp_path / "list.gz", tmp_path / "table.csv"
    saved.write_text("owl\r\n\r\nfée", encoding="utf-16")
    packed.write_bytes(gzip.compress(b"fox\n"))
    matcher = Matcher.from_files([saved, packed], ignore_case=True, whole_words=True)
    assert matcher.find_all("FÉE, bowl, fox") == [(0, 3, 1), (11, 14, 2)]
    table.write_text('id,name\n1,"owl, barn"\n2,fée\n', encoding="latin1")
    for column, patterns in [("Name", ["owl, barn", "fée"]), (2, ["name", "owl, barn", "fée"])]:
        matcher = Matcher.from_files(table, column=column, encoding="latin1")
        assert [matcher.pattern(index) for index in range(len(matcher))] == patterns
    with pytest.warns(UserWarning, match="column"):
        assert len(Matcher.from_files(table, encoding="latin1")) == 3
    for column, error in [("age", ValueError), (0, ValueError), (-1, ValueError), (1.5, TypeError)]:
        with pytest.raises(error):
            Matcher.from_files(table, column=column, encoding="latin1")
    with pytest.raises(FileNotFoundError):
        Matcher.from_files(tmp_path / "absent")


def test_whole_words_is_pickled_but_chosen_on_opening(tmp_path):
    matcher = Matcher(["owl"], whole_words=True)
    matcher.save(tmp_path / "set")
    assert pickle.loads(pickle.dumps(matcher)).count("owl bowl") == 1
    assert Matcher.open(tmp_path / "set", whole_words=True).count("owl bowl") == 1
    assert Matcher.open(tmp_path / "set").count("owl bowl") == 2


def test_the_command_and_the_package_read_each_others_files(command):
    Path("words").write_text("owl\nfox\n")
    Path("prefixes").write_text("10.0.0.0/8\tcorp\n")
    command("compile", "-i", "-f", "words", "-o", "set")
    command("index", "build", "-o", "index", "words")
    command("dict", "build", "-o", "dict", "words")
    command("ip", "build", "-o", "table", "prefixes")
    assert Matcher.open("set").find_all("FOX") == [(0, 3, 1)]
    assert Index.open("index").count("o") == 2
    assert list(Dictionary.open("dict")) == ["fox", "owl"]
    assert IpTable.open("table").label("10.0.0.1") == "corp"
    Matcher(["ox"]).save("set")
    assert command("find", "--set", "set", "words") == "fox\n"
