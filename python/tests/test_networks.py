"""Sets of networks, and tables of several lists."""

import ipaddress
import pickle
import random
import zipfile

import pytest

from strawl import IpSet, IpTable, Matcher


@pytest.mark.parametrize("start", ["10.0.0.0", "2001:db8::"])
def test_sets_agree_with_sets_of_addresses(start):
    rng = random.Random(1)
    base = ipaddress.ip_address(start)

    def random_set():
        ends = [sorted(rng.choices(range(200), k=2)) for _ in range(rng.randrange(4))]
        addresses = {base + number for first, last in ends for number in range(first, last + 1)}
        return IpSet(f"{base + first}-{base + last}" for first, last in ends), addresses

    for _ in range(30):
        (left, lefts), (right, rights) = random_set(), random_set()
        for ours, theirs in [
            (left | right, lefts | rights),
            (left & right, lefts & rights),
            (left - right, lefts - rights),
        ]:
            assert list(ours) == [str(prefix) for prefix in ipaddress.collapse_addresses(theirs)]
            assert (ours.ipv4_count + ours.ipv6_count, bool(ours)) == (len(theirs), bool(theirs))
            assert (base + 100 in ours) == (base + 100 in theirs)
            assert pickle.loads(pickle.dumps(ours)) == ours == IpSet(theirs)


def test_the_edges_of_sets():
    assert (IpSet(["::/0"]).ipv6_count, list(IpSet())) == (2**128, [])
    with pytest.raises(ValueError, match="10.0.0.0/33"):
        IpSet(["10.0.0.0/33"])
    with pytest.raises(TypeError):
        IpSet() | ["10.0.0.0/8"]


def test_tables_take_ranges_and_a_label_for_each_file(tmp_path):
    table = IpTable({"10.0.0.0/28": "servers", "10.0.0.1-10.0.0.31": "pool"})
    assert table.items() == [("10.0.0.0/28", "servers"), ("10.0.0.16/28", "pool")]
    assert IpTable([("::1", "a"), ("::1", "b")], join_labels=True).label("::1") == "a,b"
    path = tmp_path / "list"
    path.write_text("192.0.2.0/24 own\n")
    joined = IpTable.from_files({"red": path, "blue": [path]}, join_labels=True)
    assert joined.items() == [("192.0.2.0/24", "red,blue")]
    assert list(IpSet.from_files(path)) == ["192.0.2.0/24"]


def test_traffic_by_label_in_an_archive(tmp_path):
    path = tmp_path / "logs.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("flows.log", "from to bytes\n10.0.0.1 192.0.2.1 7\n192.0.2.1 10.0.0.2 0.5\n")
        archive.writestr("notes.txt", "see 10.0.0.3\n")
    table = IpTable({"10.0.0.0/8": "office", "192.0.2.0/24": "cdn"})
    assert list(table.tally_files(path).items()) == [("office", 3), ("cdn", 2)]
    assert table.tally_files(path, member="*.log", field="from", sum="bytes") == {"office": 7, "cdn": 0.5}
    assert [record.member for record in Matcher(["see"]).search_files(path)] == ["notes.txt"]
