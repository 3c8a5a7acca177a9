"""The playground in headless Chromium, by typing and stepping. SCREENSHOTS names a folder for pictures."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "web/dist/index.html").as_uri()
PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
SHOWN = """() => {
  const plain = id => [...document.getElementById(id).childNodes]
    .map(node => node.tagName ? `"${node.textContent}"` : node.textContent).join("");
  return [plain("sentence"), plain("result"), Number(document.querySelector(".meter b").textContent)];
}"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser):
    """Open the page offline. It must raise no error and ask for nothing else."""
    faults, contexts = [], []

    def visit(fragment="", **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(PAGE) or faults.append(request.url))
        page.goto(f"{PAGE}#{fragment}")
        page.wait_for_selector("#presets button")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []


def steps(*arguments):
    command = [ROOT / "target/debug/strawl", "explain", "--json", *arguments]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    return [[step["sentence"], step["result"], step["count"]] for step in map(json.loads, lines)]


def address(page):
    return parse_qsl(page.evaluate("location.hash")[1:])


def totals(page):
    page.locator("#forward").press("End")
    return [int(count) for count in page.locator(".meter b").all_text_contents()]


@pytest.mark.parametrize(
    ("algorithm", "fields"),
    [
        ("naive", {"pattern": "a b", "text": "a a b"}),
        ("kmp", {"pattern": "<img>", "text": "</script><img>&#"}),
        ("z", {"pattern": "日本", "text": "😀日本日"}),
        ("rabin-karp", {"pattern": "26", "text": "31415926", "base": "10", "modulus": "11"}),
        ("aho-corasick", {"patterns": "he\nshe", "text": "ushers"}),
        ("filter", {"patterns": "café\nfrog", "text": "a frown café"}),
        ("trie", {"patterns": "to\n<b>"}),
        ("manacher", {"text": "abab"}),
        ("suffix-automaton", {"text": "abb"}),
        ("edit-distance", {"pattern": "ab", "text": "bca"}),
    ],
)
def test_what_is_typed_gets_the_commands_steps(visit, algorithm, fields):
    page = visit()
    page.select_option("[name=algorithm]", algorithm)
    arguments = []
    for name, value in fields.items():
        page.fill(f"[name={name}]", "")
        page.locator(f"[name={name}]").press_sequentially(value)
        arguments += [f"--{name}={value}"] if name in ("base", "modulus") else value.split("\n")
    page.keyboard.press("Tab" if algorithm == "trie" else "Enter")
    for step in steps(algorithm, *arguments):
        assert page.evaluate(SHOWN) == step
        page.keyboard.press("ArrowRight")
    assert page.locator("img, main b:not(.meter b)").count() == 0

    shared = visit(page.evaluate("location.hash")[1:])
    assert shared.evaluate(SHOWN) == page.evaluate(SHOWN)
    assert {name: shared.input_value(f"[name={name}]") for name in fields} == fields


def test_the_address_holds_the_input_and_the_step(visit):
    page, lesson = visit("algorithm=kmp&pattern=abab&text=abababc&step=5"), steps("kmp", "abab", "abababc")
    assert page.evaluate(SHOWN) == lesson[4]
    page.locator("#slider").fill("9")
    assert address(page) == [("algorithm", "kmp"), ("pattern", "abab"), ("text", "abababc"), ("step", "9")]
    page.select_option("#speed", label="Fast")
    page.click("#play")
    expect(page.locator("#position")).to_have_text(f"11 / {len(lesson)}")
    page.select_option("[name=algorithm]", "z")
    assert page.evaluate(SHOWN) == steps("z", "abab", "abababc")[0]
    page.evaluate("location.hash = 'algorithm=edit-distance&pattern=ab&text=ba&transpositions=1&step=99'")
    expect(page.locator("#result")).to_have_text("Distance: 1")


def test_bad_input_gets_a_message_and_good_input_works_again(visit):
    for fragment, words in [
        ("algorithm=<img>", "not in the list"),
        ("algorithm=kmp&text=a", "pattern is empty"),
        ("algorithm=rabin-karp&modulus=-1", "whole number"),
        ("algorithm=race&pattern=a&text=" + "a" * 500_000, "500000 characters, and the limit is 80"),
    ]:
        page = visit(fragment)
        expect(page.get_by_role("alert")).to_contain_text(words)
        expect(page.locator("main")).to_be_hidden()
    page.fill("[name=text]", "ab")
    expect(page.locator("main")).to_be_visible()
    page.keyboard.insert_text("a" * 3_000_000)
    expect(page.get_by_role("alert")).to_contain_text("too long")
    assert page.input_value("[name=text]") == "ab"


def test_each_racer_has_its_worst_case(visit):
    page = visit("algorithm=race")
    results = {}
    for name in ["naive", "KMP", "Z", "Rabin-Karp"]:
        page.get_by_role("button", name=f"Worst for {name}").click()
        results[name], given = totals(page), dict(address(page))
        pair, hashing = [given["pattern"], given["text"]], [f"--modulus={given['modulus']}"]
        racers = [["naive"], ["kmp"], ["z"], ["rabin-karp", *hashing]]
        assert results[name] == [steps(*racer, *pair)[-1][2] for racer in racers]
    # The texts have 32 characters. A pattern of 8 fits in 25 places.
    assert results["naive"][0] == 25 * 8 and results["Rabin-Karp"][3] >= 25 * 8
    assert results["KMP"][1] >= 56 and results["Z"][2] >= 56


def test_stepping_on_a_phone_brings_the_drawing_into_view(visit):
    page = visit(**PHONE)
    page.locator("#forward").tap()
    board, controls = (page.locator(part).bounding_box() for part in ["#board", "#controls"])
    assert board["y"] >= 0 and board["y"] + board["height"] <= controls["y"]


@pytest.mark.parametrize("device", ["desk", "phone"])
def test_every_example_fits_the_screen(visit, device):
    page = visit(**PHONE if device == "phone" else {})
    for algorithm in page.eval_on_selector_all("[name=algorithm] option", "all => all.map(it => it.value)"):
        page.select_option("[name=algorithm]", algorithm)
        for number, preset in enumerate(page.locator("#presets button").all()):
            preset.click()
            page.locator("#slider").fill(str(int(page.get_attribute("#slider", "max")) * 2 // 3))
            page.locator("#forward").tap() if device == "phone" else page.click("#forward")
            assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
            if folder := os.environ.get("SCREENSHOTS"):
                picture = Path(folder, f"{device}-{algorithm}-{number}.png")
                page.screenshot(path=picture, full_page=True, animations="disabled")
