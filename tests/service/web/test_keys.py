import re

import pytest
from playwright.sync_api import expect

from tests.support.commands import Server, run_in_process
from tests.support.pages import WORD, assert_usable, press, shows
from tests.support.trees import OTTERS, conllu


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("keys")


def new_key(folder, name, scope):
    made = run_in_process("key", "create", name, "--scope", scope, "--data-dir", folder)
    return re.search(r"tp_\S+", made.text)[0]


@pytest.fixture(scope="module")
def keys(folder):
    return {
        name: new_key(folder, name, scope)
        for name, scope in [("boss", "admin"), ("ana", "review"), ("gone", "review")]
    }


@pytest.fixture(scope="module")
def locked(folder, keys):
    with Server(folder) as running:
        yield running


def enter(page, key):
    page.get_by_label("API key").fill(key)
    page.keyboard.press("Enter")


def open_the_example(page, locked, key):
    page.goto(locked.url)
    enter(page, key)
    page.get_by_role("button", name="Try the example").click()
    page.wait_for_selector(WORD)


def test_an_admin_key_serves_one_action_and_a_mistyped_key_none(page, locked, keys):
    open_the_example(page, locked, keys["ana"])
    shows(page, ".key", "Key ana (review)")
    review = page.url
    page.get_by_role("link", name="Grammars").click()
    page.get_by_label("Pasted trees").fill(conllu(OTTERS))
    page.get_by_label("Name, new or existing").fill("otters")
    page.get_by_role("button", name="Build the grammar").click()
    enter(page, keys["boss"][:-1])
    shows(page, "dialog .error", "unknown or revoked")
    assert_usable(page)
    enter(page, keys["boss"])
    shows(page, ".builds", "is active")
    page.goto(review)
    page.wait_for_selector(WORD)
    press(page, "k")
    shows(page, ".items .kept", "kept · ana")
    page.get_by_role("button", name="Sign out").click()
    shows(page, "dialog", "This service needs an API key")


def test_a_decision_waits_when_the_question_for_a_key_is_closed(page, locked, keys, folder):
    open_the_example(page, locked, keys["gone"])
    run_in_process("key", "revoke", "gone", "--data-dir", folder)
    headers = {"Authorization": f"Bearer {keys['gone']}"}
    # Each of the server's processes learns of it in its own time, so the refusal is made certain.
    refusal = {
        "status": 401,
        "headers": {"WWW-Authenticate": 'Bearer error="invalid_token"'},
        "json": {"detail": "That key is unknown or revoked."},
    }
    page.route(
        "**/actions/*",
        lambda route: (
            route.fulfill(**refusal)
            if route.request.headers["authorization"] == headers["Authorization"]
            else route.fallback()
        ),
    )
    page.keyboard.press("k")
    page.locator("dialog").get_by_role("button", name="Cancel").click()
    shows(page, ".refusal", "Not saved. That key is unknown or revoked.")
    page.wait_for_selector("body:not([data-busy])")
    page.keyboard.press("y")
    enter(page, keys["ana"])
    shows(page, ".items .kept", "kept · ana")
    expect(page.locator(".key")).to_contain_text("ana")
