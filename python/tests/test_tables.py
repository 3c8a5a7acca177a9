"""Index, dedup, Dictionary and IpTable."""

import gzip
import ipaddress
import random

import pyarrow as pa
import pytest

from strawl import Dictionary, Index, IpTable, dedup


def test_index_agrees_with_a_naive_search():
    rng = random.Random(2)
    # These share their first or their last byte, so windows of bytes end inside characters.
    letters = "aéèĩ日\ud800"
    documents = ["".join(rng.choices(letters, k=rng.randint(0, 30))) for _ in range(12)]
    encoded = [document.encode(errors="surrogatepass") for document in documents]
    index = Index(iter(documents))
    assert [index.document(number) for number in range(len(index))] == documents
    for _ in range(200):
        query = "".join(rng.choices(letters, k=rng.randint(1, 3)))
        for needle, texts in ((query, documents), (query.encode(errors="surrogatepass"), encoded)):
            hits = [
                (n, at)
                for n, text in enumerate(texts)
                for at in range(len(text))
                if text.startswith(needle, at)
            ]
            assert (index.locate(needle), index.locate(needle, 2)) == (hits, hits[:2])
            assert (index.count(needle), needle in index) == (len(hits), bool(hits))

        text, min_len = "".join(rng.choices(letters, k=12)), rng.randint(1, 9)
        data, held = text.encode(errors="surrogatepass"), set()
        for at in range(len(data) - min_len + 1):
            if any(data[at : at + min_len] in document for document in encoded):
                held.update(range(at, at + min_len))
        edges = [len(text[:end].encode(errors="surrogatepass")) for end in range(len(text) + 1)]
        whole = sum(held.issuperset(range(edges[at], edges[at + 1])) for at in range(len(text)))
        assert [index.covered(data, min_len), index.covered(text, min_len)] == [len(held), whole]
        assert index.covered_many([data, text, None], min_len) == [len(held), whole, None]
        spans = index.overlap(text, min_len)
        assert all(text[start:end] in documents[number] for start, end, number in spans)
        assert {at for start, end, _ in index.overlap(data, min_len) for at in range(start, end)} == held
        assert index.overlap_many([text], min_len) == [spans]


def test_index_of_a_column_and_of_invalid_bytes():
    index = Index(pa.array([b"\xe2\x82\xff banana", None, b"bandana"]))
    assert index.count_many(pa.array(["ana", None, "x"])).to_pylist() == [3, None, 0]
    assert index.locate("banana") == [(0, 4)]
    assert (index.document(0)[4:], index.document_bytes(1)) == ("banana", b"")
    assert index.repeats(3) == [(b"ana", 3), (b"ban", 2)]
    assert index.overlap_many(pa.array(["a-band"]), 4).to_pylist() == [
        [{"start": 2, "end": 6, "document": 2}]
    ]
    with pytest.raises(IndexError):
        index.document(3)
    with pytest.raises(ValueError, match="min_len"):
        index.covered("a", 0)


def test_index_of_files(tmp_path):
    corpus = tmp_path / "corpus.jsonl.gz"
    corpus.write_bytes(gzip.compress(b'{"body": "one"}\n{"id": "b", "body": "caf\\u00e9 one"}\n'))
    index = Index.from_files(corpus, field="body", path=tmp_path / "index", memory=1 << 26)
    assert index.locate("one") == Index.open(tmp_path / "index").locate("one") == [(0, 0), (1, 5)]
    assert index.origin(1) == (str(corpus), 2, "b")
    assert len(Index.from_files([corpus, corpus], docs="file")) == 2
    with pytest.raises(ValueError, match="line 1"):
        Index.from_files(corpus)
    with pytest.raises(ValueError, match="no paths"):
        Index.from_files(tmp_path.glob("*.txt"))


def test_dedup():
    documents, remains = ["to be or not", None, "is it to be or?"], ["to be or not", None, "is it ?"]
    assert dedup(documents, 8) == dedup(pa.array(documents), 8).to_pylist() == remains
    assert dedup(["12345678"] * 70_000, 8) == ["12345678"] + [""] * 69_999


def test_dictionary():
    words = Dictionary([("tea", 5), ("ten", 2**64 - 1), "thé", ["tea", 2], ("te", 0)])
    assert list(words.items()) == [("te", 0), ("tea", 7), ("ten", 2**64 - 1), ("thé", 1)]
    assert list(words) == ["te", "tea", "ten", "thé"]
    assert list(words.items(b"th")) == [("thé".encode(), 1)]
    assert (words["tea"], words.get("te", 9), words.get("x"), words.get("x", 9)) == (7, 0, None, 9)
    assert ("te" in words, "t" in words, len(words), words.count("te")) == (True, False, 4, 3)
    assert words.get_many(pa.array(["ten", "x", None])).to_pylist() == [2**64 - 1, None, None]
    assert words.complete("te", 2) == [("ten", 2**64 - 1), ("tea", 7)]
    assert len(words.complete("", None)) == 4
    assert words.complete("thx", nearest=True) == words.complete("xhé", distance=1) == [("thé", 1)]
    assert words.fuzzy("the", 1) == [("thé", 1, 1), ("te", 1, 0)]
    assert words.prefixes("teapot") == [("te", 0), ("tea", 7)]
    assert words.conflicts() == [("te", "tea")]
    assert Dictionary({"Paris": 1}, ignore_case=True).complete("PA") == [("Paris", 1)]
    with pytest.raises(KeyError, match="x"):
        words["x"]
    with pytest.raises(ValueError, match="3"):
        words.fuzzy("tea", 4)


@pytest.mark.parametrize(
    ("entries", "error"),
    [
        ("tea", TypeError),
        ({"a": 1.5}, TypeError),
        ({"a": -1}, OverflowError),
        ([("a", 2**63)] * 2, ValueError),
    ],
)
def test_bad_entries(entries, error):
    with pytest.raises(error):
        Dictionary(entries)


def test_dictionary_of_files(tmp_path):
    path = tmp_path / "cities.csv"
    path.write_text("id,city,people\n1,Besançon,5\n2,Bern,7\n", encoding="latin1")
    cities = Dictionary.from_files(path, column="city", weight_column="people", encoding="latin1")
    assert cities.complete("Be") == [("Bern", 7), ("Besançon", 5)]
    path.write_text("to be, or not to be")
    assert Dictionary.from_files([path], format="text")["be"] == 2


def test_ip_table_agrees_with_ipaddress():
    rng = random.Random(3)
    networks = [
        ipaddress.ip_network((rng.getrandbits(32), rng.randint(3, 9)), strict=False) for _ in range(20)
    ]
    networks += [
        ipaddress.ip_network((rng.getrandbits(128), rng.randint(3, 9)), strict=False) for _ in range(20)
    ]
    table = IpTable({network: f"in {network}" for network in networks})
    addresses = [ipaddress.ip_address(rng.getrandbits(rng.choice([32, 128]))) for _ in range(300)]
    for address in addresses:
        best = max((net for net in networks if address in net), key=lambda net: net.prefixlen, default=None)
        assert table.lookup(address) == table.lookup(str(address)) == (best and (str(best), f"in {best}"))
        assert (address in table) == (best is not None)
    assert table.label_many([str(address) for address in addresses]) == [
        table.label(one) for one in addresses
    ]


def test_ip_table():
    table = IpTable(["10.0.0.0/8", ("10.1.0.0/16", "café")])
    assert (table.label("10.2.0.0/16"), table.label("10.0.0.0/7")) == ("", None)
    assert table.find_all("é 10.1.2.3:80 8.8.8.8") == [(2, 10, "10.1.0.0/16", "café")]
    column = pa.array(["10.1.0.1", None, "-", "10.2.0.1", "8.8.8.8"])
    assert table.label_many(column, strict=False).to_pylist() == ["café", None, None, "", None]
    with pytest.raises(ValueError, match="at item 2"):
        table.label_many(column)
    with pytest.raises(ValueError, match="10.0.0.0/33"):
        IpTable(["10.0.0.0/33"])
    with pytest.raises(TypeError, match="not int"):
        table.lookup(1)


def test_doubts_about_a_file_are_warnings(tmp_path):
    (tmp_path / "table").write_text("10.0.0.1/8\tcorp\n")
    with pytest.warns(UserWarning, match="host bits"):
        assert IpTable.from_files(tmp_path / "table").lookup("10.9.9.9") == ("10.0.0.0/8", "corp")
