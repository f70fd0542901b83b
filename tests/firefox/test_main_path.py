"""The page's main path and a report, in the machine's own Firefox.

Playwright drives only its own build of Firefox, so these tests use Selenium.
"""

import shutil

import pytest
from selenium.webdriver import ActionChains, Firefox, FirefoxOptions, FirefoxService
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from tests.support.commands import wait_until
from tests.support.reviews import SPOON, TOWN_HALLS
from tests.support.trees import conllu

TEXTS = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)"
IS_IN_VIEW = """const node = document.querySelector(arguments[0]);
const {top, bottom, right, width} = node.getBoundingClientRect();
const limit = document.querySelector('.dock').getBoundingClientRect();
return width > 0 && top >= 0 && bottom <= limit.top && right <= limit.right"""
# It must not look for updates or a network, since the tests talk only to their own server.
PREFERENCES = {
    "browser.download.folderList": 2,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


class Page:
    def __init__(self, driver):
        self.driver = driver

    def shows(self, selector, text=""):
        wait_until(
            lambda: any(text in each for each in self.driver.execute_script(TEXTS, selector))
        )

    def click(self, text):
        path = f"//*[self::a or self::button or self::b][starts-with(normalize-space(), '{text}')]"
        wait_until(lambda: self.driver.find_elements(By.XPATH, path))[0].click()

    def press(self, *keys):
        for key in keys:
            ActionChains(self.driver).send_keys(key).perform()
            self.shows("body:not([data-busy])")


@pytest.fixture
def page(tmp_path):
    program, driver = (
        shutil.which("firefox-esr") or shutil.which("firefox"),
        shutil.which("geckodriver"),
    )
    if not (program and driver):
        pytest.skip("Firefox and geckodriver are needed on PATH.")
    options = FirefoxOptions()
    options.binary_location = program
    options.add_argument("--headless")
    for name, value in (PREFERENCES | {"browser.download.dir": str(tmp_path)}).items():
        options.set_preference(name, value)
    with Firefox(options, FirefoxService(driver)) as running:
        running.set_window_size(1366, 768)
        yield Page(running)


def test_from_an_upload_to_the_export(page, server, tmp_path):
    (upload := tmp_path / "in" / "parse.conllu").parent.mkdir()
    upload.write_text(conllu(SPOON))
    page.driver.get(server.url)
    page.shows("h1", "Proofread")
    page.driver.find_element(By.CSS_SELECTOR, ".drop input").send_keys(str(upload))
    page.click("Start the review")
    page.shows(".analyses h2", "spoon")
    for selector in ".word.cursor", ".label.suspect", ".label.suggested", ".analyses .suggested":
        wait_until(lambda selector=selector: page.driver.execute_script(IS_IN_VIEW, selector))
    page.press("l", *"obj", Keys.ENTER)
    page.shows(".toast", "spoon is now obj")
    page.press("u", "a")
    page.shows(".toast", "spoon is now obl")
    page.click("Export")
    page.click("Download the corrected file")
    saved, expected = tmp_path / "parse.conllu", conllu(SPOON.replace("nmod", "obl"))
    wait_until(lambda: saved.exists() and saved.stat().st_size >= len(expected))
    assert saved.read_text() == expected


def test_a_report_opens_from_a_file(page, treeproof, tmp_path):
    treeproof("audit", "-", "--top=3", "--format=html", "--output=report.html", stdin=TOWN_HALLS)
    page.driver.get((tmp_path / "report.html").as_uri())
    page.shows(".analyses", "likely wrong")
    page.press(Keys.ARROW_DOWN, "d")
    assert page.driver.execute_script(TEXTS, ".items [aria-current] .mark") == ["2"]
    page.shows(".treeproof-diagram text", "hall")
    page.click("Groups")
    page.shows(".label.differing", "compound")
