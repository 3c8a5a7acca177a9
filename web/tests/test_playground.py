"""The playground in headless Chromium, by typing and stepping. SCREENSHOTS names a folder for pictures."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from pages import IN_VIEW, OVERLAPS, PAGE, SHOWN, steps
from playwright.sync_api import expect, sync_playwright

PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
LAPTOP = {"viewport": {"width": 1366, "height": 650}}
EVERY_STEP = f"""() => Array.from({{ length: document.getElementById("slider").max }}, () => {{
  const shown = ({SHOWN})();
  document.getElementById("forward").click();
  return shown;
}})"""
# Chooses an example and a late step of it, and then scrolls away.
CHOOSE = """preset => {
  preset.click();
  const slider = document.getElementById("slider");
  slider.value = Math.floor(slider.max * 2 / 3);
  slider.dispatchEvent(new Event("input"));
  scrollTo(0, 0);
}"""
# The height in pixels of the smallest digits in the drawing.
SMALLEST_DIGITS = """() => Math.min(...[...document.querySelectorAll("#board .cell, #graph text")]
  .filter(part => /\\d/.test(part.textContent) && part.getBoundingClientRect().width)
  .map(part => parseFloat(getComputedStyle(part).fontSize) * (part.getScreenCTM?.().a ?? 1)))"""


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


def address(page):
    # After a burst of steps, the address follows within a second.
    page.wait_for_function("() => addressBar.wanted === null")
    return parse_qsl(page.evaluate("location.hash")[1:])


def totals(page):
    page.locator("#forward").press("End")
    return [int(count) for count in page.locator(".meter b").all_text_contents()]


TYPED = [
    ("naive", {"pattern": "a b", "text": "a a b"}),
    ("kmp", {"pattern": "<img>", "text": "</script><img>&#"}),
    ("z", {"pattern": "日本", "text": "😀日本日"}),
    ("rabin-karp", {"pattern": "26", "text": "31415926", "base": "10", "modulus": "11"}),
    ("aho-corasick", {"patterns": "he\nshe", "text": "ushers"}),
    ("filter", {"patterns": "café\nfrog", "text": "a frown café"}),
    ("trie", {"patterns": "to\n<b>"}),
    ("completion", {"patterns": "to=2\n<b>=3", "text": "<", "count": "1"}),
    ("longest-prefix", {"patterns": "*\n10", "text": "101"}),
    ("xor-max", {"text": "1 2"}),
    ("suffix-array", {"pattern": "a", "text": "日a日a"}),
    ("manacher", {"text": "abab"}),
    ("suffix-automaton", {"text": "abb"}),
    ("edit-distance", {"pattern": "ab", "text": "bca"}),
]


def test_what_is_typed_gets_the_commands_steps(visit):
    page, shared = visit(), visit()
    for algorithm, fields in TYPED:
        page.select_option("[name=algorithm]", algorithm)
        arguments = []
        for name, value in fields.items():
            page.fill(f"[name={name}]", value)
            flag = {"base": "--base", "modulus": "--modulus", "count": "-k"}.get(name)
            arguments += [flag, value] if flag else value.split(" " if algorithm == "xor-max" else "\n")
        page.keyboard.press("Tab" if algorithm == "trie" else "Enter")
        lesson = steps(algorithm, *arguments)
        assert page.evaluate(EVERY_STEP) == lesson
        assert page.locator("img, main b:not(.meter b)").count() == 0

        # The link is taken from the page's own function, since the address bar lags after so many steps.
        shared.goto(f"{PAGE}#{page.evaluate('index => address(index)', len(lesson) - 1)}")
        expect(shared.locator("[name=algorithm]")).to_have_value(algorithm)
        assert shared.evaluate(SHOWN) == lesson[-1]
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
    page = visit()
    for fragment, words in [
        ("algorithm=<img>", "not in the list"),
        ("algorithm=kmp&text=a", "pattern is empty"),
        ("algorithm=rabin-karp&modulus=-1", "whole number"),
        ("algorithm=xor-max&text=1+256", "from 0 to 255"),
        ("algorithm=race&pattern=a&text=" + "a" * 500_000, "500000 characters, and the limit is 80"),
    ]:
        page.goto(f"{PAGE}#{fragment}")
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
    reasons = {
        "naive": "Last: naive search, with 200. The naive search goes back over a character 168 times.",
        "KMP": "First: Rabin-Karp, with 25. The hash alone rules out 25 of 25 positions. Last: KMP, with",
        "Z": "Last: KMP and Z algorithm, with 63. The table costs 7",
        "Rabin-Karp": "The hashes agree 25 times, 25 of them by chance",
    }
    for lane, (name, reason) in enumerate(reasons.items()):
        page.get_by_role("button", name=f"Worst for {name}").click()
        results[name], given = totals(page), dict(address(page))
        pair, hashing = [given["pattern"], given["text"]], [f"--modulus={given['modulus']}"]
        racers = [["naive"], ["kmp"], ["z"], ["rabin-karp", *hashing]]
        assert results[name] == [steps(*racer, *pair)[-1][2] for racer in racers]
        assert results[name][lane] == max(results[name]) > min(results[name])
        expect(page.locator(".lane h3").nth(lane)).to_contain_text("last")
        expect(page.locator("#sentence")).to_contain_text(reason)
    # The texts have 32 characters. A pattern of 8 fits in 25 places.
    assert results["naive"][0] == 25 * 8 and results["Rabin-Karp"][3] >= 25 * 8
    assert results["KMP"][1] >= 56 and results["Z"][2] >= 56


def test_the_rabin_karp_lane_shows_its_hashes(visit):
    page = visit("algorithm=race&pattern=b&text=ab&base=256&modulus=1000&step=99")
    assert page.locator(".lane:last-child .numbers .cell").all_text_contents() == ["97", "98", "98"]


def test_back_leads_to_the_earlier_lessons(visit):
    page = visit("algorithm=kmp&step=4")
    page.get_by_role("button", name="Worst case").click()
    page.select_option("[name=algorithm]", "manacher")
    page.fill("[name=text]", "typed")
    for title, text in [("Manacher", "abacabab"), ("Knuth", "aaaaaaab" * 4), ("Knuth", "abababcababc")]:
        page.go_back()
        expect(page.locator("[name=text]")).to_have_value(text)
        expect(page.locator("#title")).to_contain_text(title)
    expect(page.locator("#position")).to_contain_text("4 /")


def test_the_address_follows_play_errors_and_a_held_key(visit):
    page = visit("algorithm=naive&pattern=aaaaab&text=" + "a" * 70)
    page.click("#play")
    expect(page).to_have_url(re.compile("step=2$"))
    page.evaluate("""() => {
      const press = () => dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
      Array.from({ length: 250 }, press);
    }""")
    assert dict(address(page))["step"] == page.input_value("#slider")
    page.fill("[name=pattern]", "")
    expect(page).to_have_url(re.compile("#algorithm=naive&text=a+$"))


def test_after_a_reload_the_theme_stays_and_an_example_is_still_one(visit):
    page = visit()
    page.click("#theme")
    background = page.evaluate("getComputedStyle(document.body).backgroundColor")
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", background)
    expect(page.locator("[name=text]")).to_have_value("abababcababc")
    page.select_option("[name=algorithm]", "manacher")
    assert page.input_value("[name=text]") == "abacabab"


def test_space_plays_and_pauses_wherever_the_focus_is_but_in_a_field(visit):
    page = visit()
    for control in [
        "[name=algorithm]",
        "#presets button",
        "#forward",
        "#play",
        "#speed",
        "#slider",
        "#theme",
    ]:
        for label in ["Pause", "Play"]:
            page.locator(control).first.press(" ")
            assert page.text_content("#play") == label, control
    page.locator("[name=text]").press(" ")
    assert " " in page.input_value("[name=text]")


def test_commas_and_repeats_get_a_hint(visit):
    page = visit("algorithm=aho-corasick")
    hint = page.locator("#hint")
    for patterns, words in [
        ("he, she", "line of its own"),
        ("he\nshe\nhe", "“he” is in the list more than once"),
    ]:
        page.fill("[name=patterns]", patterns)
        expect(hint).to_contain_text(words)
    page.fill("[name=patterns]", "he")
    expect(hint).to_be_hidden()


def test_the_filter_says_that_it_counts_bytes(visit):
    page = visit("algorithm=filter&pattern=b&text=éb&step=99")
    expect(page.locator("#result")).to_have_text("Found: b at byte 2")


def test_a_long_result_leaves_the_drawing_in_view(visit):
    page = visit("algorithm=aho-corasick&pattern=a&pattern=aa&step=999&text=" + "a" * 40, **PHONE)
    assert page.evaluate(IN_VIEW)


def test_labels_do_not_overlap(visit):
    page = visit()
    for text in [
        "上海自来水来自海上",
        "吃葡萄不吐葡萄皮不吃葡萄倒吐葡萄皮",
        "四是四十是十十四是十四",
        "mississippi",
    ]:
        page.evaluate("text => location.hash = `algorithm=suffix-automaton&text=${text}&step=999`", text)
        expect(page.locator("[name=text]")).to_have_value(text)
        assert page.evaluate(OVERLAPS) == []


@pytest.mark.parametrize("device", ["laptop", "phone"])
def test_every_example_fits_the_screen_and_can_be_read(visit, device):
    screen = PHONE if device == "phone" else LAPTOP
    page = visit("algorithm=aho-corasick&step=30", **screen)
    assert page.evaluate(IN_VIEW)
    for algorithm in page.eval_on_selector_all("[name=algorithm] option", "all => all.map(it => it.value)"):
        page.select_option("[name=algorithm]", algorithm)
        for number, preset in enumerate(page.query_selector_all("#presets button")):
            preset.evaluate(CHOOSE)
            page.keyboard.press("ArrowRight")
            if folder := os.environ.get("SCREENSHOTS"):
                page.screenshot(
                    path=Path(folder, f"{device}-{algorithm}-{number}.png"), animations="disabled"
                )
            assert page.evaluate(IN_VIEW), algorithm
            assert page.evaluate(SMALLEST_DIGITS) >= 12, algorithm
            assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
