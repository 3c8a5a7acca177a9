"""What depends most on the browser, again in headless Firefox: keys, history, storage and layout."""

import shutil
from collections.abc import Iterator
from typing import Any

import pytest
from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette
from pages import IN_VIEW, OVERLAPS, PAGE, SHOWN, steps


@pytest.fixture(scope="module")
def firefox(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Marionette]:
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "firefox is not on PATH"
    log = tmp_path_factory.mktemp("firefox") / "log"
    browser = Marionette(bin=program, headless=True, port=0, gecko_log=str(log))
    browser.start_session()
    browser.set_window_rect(width=1366, height=736)
    yield browser
    browser.cleanup()
    browser.instance.close(clean=True)


def evaluate(firefox: Marionette, function: str) -> Any:
    return firefox.execute_script(f"return ({function})()")


def text(firefox: Marionette, selector: str) -> str:
    return str(firefox.find_element(By.CSS_SELECTOR, selector).get_property("textContent"))


def click(firefox: Marionette, selector: str) -> None:
    firefox.find_element(By.CSS_SELECTOR, selector).click()


def press(firefox: Marionette, key: str) -> None:
    firefox.actions.sequence("key", "keyboard").key_down(key).key_up(key).perform()


def visit(firefox: Marionette, fragment: str) -> None:
    firefox.navigate("about:blank")
    firefox.navigate(f"{PAGE}#{fragment}")
    Wait(firefox).until(lambda _: text(firefox, "#sentence"))


@pytest.mark.parametrize(
    ("fragment", "arguments"),
    [
        ("algorithm=suffix-array&pattern=an&text=banana", "suffix-array an banana"),
        ("algorithm=completion&pattern=to=7&pattern=tea=9&text=t", "completion to=7 tea=9 t"),
        ("algorithm=suffix-automaton&text=上海自来水来自海上", "suffix-automaton 上海自来水来自海上"),
    ],
)
def test_a_link_and_the_arrow_keys_show_the_commands_steps(
    firefox: Marionette, fragment: str, arguments: str
) -> None:
    lesson = steps(*arguments.split())
    visit(firefox, f"{fragment}&step={len(lesson) - 2}")
    for step in lesson[-3:]:
        assert evaluate(firefox, SHOWN) == step
        assert evaluate(firefox, IN_VIEW)
        press(firefox, Keys.RIGHT)
    assert evaluate(firefox, OVERLAPS) == []


def test_space_back_and_the_theme(firefox: Marionette) -> None:
    visit(firefox, "algorithm=kmp")
    for control in ["#presets button:last-child", "option[value=z]", "#theme", "#play"]:
        firefox.execute_script("scrollTo(0, 0)")
        click(firefox, control)
        for _ in range(2):
            before = text(firefox, "#play")
            press(firefox, " ")
            assert text(firefox, "#play") != before, control
    firefox.go_back()
    Wait(firefox).until(lambda _: text(firefox, "#title") == "Knuth-Morris-Pratt")
    firefox.refresh()
    assert evaluate(firefox, "() => document.documentElement.dataset.theme") == "dark"
