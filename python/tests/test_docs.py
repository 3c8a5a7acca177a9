"""The examples in the docs and in the docstrings, and the stubs against the real module."""

import doctest
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import strawl

ROOT = Path(__file__).parents[2]


def run_examples(name, text, **names):
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


def run_page(name, **names):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / name).read_text(encoding="utf-8"), re.M | re.S)
    assert all(block.startswith(">>> ") for block in blocks)
    run_examples(name, "\n".join(blocks), **names)


@pytest.mark.parametrize("page", ["README.md", "docs/guide/data.md", "docs/python.md"])
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    run_page(page)


def test_spark_page(spark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page("docs/spark.md", spark=spark)


def test_docstrings():
    classes = (strawl.Matcher, strawl.Index, strawl.Dictionary, strawl.IpTable, strawl.IpSet)
    for item in (*classes, strawl.dedup, strawl.join):
        run_examples(item.__name__, item.__doc__, **vars(strawl))


def test_the_stubs_match_the_module(tmp_path):
    # PyO3 makes this list by itself.
    (tmp_path / "allowed").write_text("strawl._native.__all__")
    stubtest = [sys.executable, "-m", "mypy.stubtest", "--allowlist", "allowed", "strawl._native"]
    subprocess.run(stubtest, cwd=tmp_path, check=True)
