"""A process that is short of memory, or has no standard error."""

import subprocess
import sys
from pathlib import Path

import pytest

# Raises the cap a step at a time until the build fits, so that each big array is refused in its turn.
BUILD = """
import resource, strawl
words = [f"{n * 2654435761 % 2**32:x} Word number {n}" for n in range(100_000)]
networks = [(f"2001:db8:{n >> 12:x}:{n & 4095:x}0::/64", word) for n, word in enumerate(words)]
open("list", "w").write("\\n".join(words))
with open("/proc/self/statm") as statm:
    used = int(statm.read().split()[0]) * resource.getpagesize()
for step in range(200):
    resource.setrlimit(resource.RLIMIT_AS, (used + (4 + 3 * step << 20), resource.RLIM_INFINITY))
    try:
        built = BUILD
    except MemoryError:
        continue
    print(step > 0, len(built))
    break
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
@pytest.mark.parametrize(
    "build",
    [
        "strawl.Matcher(words, ignore_case=True)",
        "strawl.Matcher.from_files('list')",
        "strawl.Index(words, memory=1 << 30)",
        "strawl.Dictionary(words, ignore_case=True)",
        "strawl.IpTable(networks)",
    ],
)
def test_a_build_without_memory_raises(build: str, tmp_path: Path) -> None:
    script = BUILD.replace("BUILD", build)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True 100000\n", "")


def test_warnings_do_not_land_in_the_output_when_standard_error_is_closed(
    program: Path, tmp_path: Path
) -> None:
    (tmp_path / "in").write_bytes(b"caf\xe9 au lait\n")
    for closed in ("2>&-", "<&- >&- 2>&-"):
        subprocess.run(
            ["sh", "-c", f'"$0" dedup --min-len 9 -o out in {closed}', program], cwd=tmp_path, check=True
        )
        assert (tmp_path / "out").read_bytes() == b"caf\xe9 au lait\n"
