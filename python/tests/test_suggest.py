"""Search as you type, corrections and updates, and the example's search box in a browser."""

import csv
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pandas
import polars
import pyarrow
import pytest
from playwright.sync_api import expect, sync_playwright

from strawl import Dictionary

EXAMPLES = Path(__file__).parents[2] / "examples/dict"
CITIES = EXAMPLES / "cities.csv"
OPTIONS = {
    "weight_column": "people",
    "alias_column": "aliases",
    "ignore_case": True,
    "ignore_accents": True,
    "ignore_punctuation": True,
    "word_starts": True,
}


@pytest.fixture(scope="module")
def cities():
    return Dictionary.from_files(CITIES, column="name", keep_rows=True, **OPTIONS)


def ids(suggestions):
    return [int(suggestion["row"]["id"]) for suggestion in suggestions]


def test_suggestions_have_their_rows(cities):
    row = {
        "id": "1",
        "name": "New York City",
        "aliases": "NYC|Big Apple",
        "country": "US",
        "people": "8800000",
    }
    found = {"key": "New York City", "distance": 1, "weight": 8800000, "matched": "Big Apple", "row": row}
    assert cities.suggest("appel") == [found]
    assert cities.suggest("appel", distance=0) == []
    assert cities.suggest(b"munich")[0]["key"] == "München".encode()
    assert ids(pickle.loads(pickle.dumps(cities)).suggest("salem", None)) == [14, 13, 12]
    assert (cities.word_starts, cities.ignore_punctuation, cities.keep_rows) == (True, True, True)
    assert Dictionary(["tea"]).suggest("t")[0]["row"] is None


def test_filters(cities):
    for number in [*range(300), 13]:
        assert ids(cities.suggest("salem", where={"id": number})) == [number] * (number in (12, 13, 14))
    assert ids(cities.suggest("london", where={"country": ["CA", "FR"], "name": "London"})) == [4]
    with pytest.raises(ValueError, match="no column 'land'; the columns are 'id', 'name'"):
        cities.suggest("a", where={"land": "US"})
    with pytest.raises(ValueError, match="no value for the column 'id'"):
        cities.suggest("a", where={"id": []})
    with pytest.raises(ValueError, match="keep_rows=True"):
        Dictionary(["a"]).suggest("a", where={"id": 1})
    with pytest.raises(ValueError, match="256 characters"):
        cities.suggest("a" * 257)


def test_rows_in_memory_give_what_the_file_gives(cities):
    with open(CITIES, encoding="utf-8") as file:
        mappings = list(csv.DictReader(file))
    lists = polars.read_csv(CITIES).with_columns(polars.col("aliases").str.split("|"))
    for rows in (
        mappings,
        pandas.read_csv(CITIES),
        lists,
        lists.to_pandas(),
        pyarrow.Table.from_pylist(mappings),
    ):
        built = Dictionary.from_rows(rows, "name", **OPTIONS)
        assert [built.suggest(text, None) for text in ("", "mos")] == [
            cities.suggest(t, None) for t in ("", "mos")
        ]


@pytest.mark.parametrize(
    "rows, keywords, error",
    [
        ([{"title": "a"}], {}, "no column 'name'; the columns are 'title'"),
        ([{"name": "a"}], {"alias_column": "also"}, "no column 'also'"),
        ([{"name": None}], {}, "no key"),
        ([{"name": "a", "n": 1.5}], {"weight_column": "n"}, "float"),
        (["a"], {}, "mapping"),
    ],
)
def test_bad_rows_are_refused(rows, keywords, error):
    with pytest.raises((TypeError, ValueError), match=error):
        Dictionary.from_rows(rows, "name", **keywords)


def test_updates_keep_the_options_and_the_original(cities):
    words = Dictionary([("Ant", 1), ("bee", 2), ("bee", 1)], ignore_case=True, weights="max")
    assert list(words.updated({"BEE": 7}, without=["ant"], weights="last").items()) == [("BEE", 7)]
    assert list(words.items()) == [("Ant", 1), ("bee", 2)]
    more = cities.updated(Dictionary.from_rows([{"id": 19, "name": "Old Salem"}], "name"), without=["salem"])
    assert ids(more.suggest("SALEM")) == [12, 19]


def test_corrections_count_characters():
    words = Dictionary({"the": 9, "café": 2}, ignore_case=True)
    assert words.correct("Café teh caf é") == "Café the café"
    assert words.corrections("Café teh") == [(5, 8, "the")]
    assert words.corrections("Café teh".encode()) == [(6, 9, b"the")]


@pytest.fixture
def address(cities, tmp_path):
    markup = Dictionary.from_rows([{"name": "<b>Bold</b>", "note": "<img src=x>"}], "name")
    cities.updated(markup).save(tmp_path / "cities.strawl")
    command = [sys.executable, EXAMPLES / "search-box/serve.py", tmp_path / "cities.strawl", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().split()[-1]
        server.terminate()


def test_the_search_box(address):
    if not shutil.which("chromium") and "STRAWL_NO_SKIP" not in os.environ:
        pytest.skip("the search box needs Chromium")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        faults = []
        page.on("pageerror", faults.append)
        page.goto(address)
        box, options, note = (page.get_by_role(role) for role in ("combobox", "option", "status"))
        box.press_sequentially("yrok")
        expect(options).to_contain_text(["York", "New York City"])
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            box.press(key)
        expect(box).to_have_value("New York City")
        expect(note).to_contain_text('"id": "1"')

        box.fill("<b>")
        expect(options.first).to_have_text("<b>Bold</b>note: <img src=x>")
        box.fill("a" * 300)
        expect(note).to_contain_text("256 characters")

        page.goto(f"{address}?country=CA")
        box.fill("london")
        options.click()
        expect(note).to_contain_text('"id": "4"')
        assert faults == []
