"""How fast Chromium moves through a large and a tiny review, and the estimate of errors left."""

import json
import statistics
import time
from typing import Any

import requests

from benchmarks.browser import chromium
from benchmarks.harness import PARSES, available, parse, serving, stored, table, treebank
from treeproof.formats.conll.reader import read_sentences
from treeproof.trees.tree import base_label

ROUNDS = 60
# This times from a key press until the page has drawn the next item and takes keys again.
_PRESS = """key => new Promise(resolve => {
  const start = performance.now();
  new MutationObserver((_, observer) => {
    if (document.body.hasAttribute("data-busy")) return;
    observer.disconnect();
    document.body.getBoundingClientRect();
    resolve(performance.now() - start);
  }).observe(document.body, { attributeFilter: ["data-busy"] });
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
})"""


def run() -> None:
    with serving() as server:
        server.load("en", stored("en_ewt-small"))
        moving(server.url)
        estimating(server.url)


def started(url: str, content: bytes, **query: object) -> Any:
    review = requests.post(f"{url}/v1/reviews", content, params=query).json()
    while review["state"] == "preparing":
        time.sleep(0.2)
        review = requests.get(f"{url}/v1/reviews/{review['id']}").json()
    assert review["state"] == "ready", review
    return review


def moving(url: str) -> None:
    """Time the page in a large review and a small one.

    The small review has the sentences of the large one's first items, so both draw the same.
    """
    text = treebank("en_ewt-train").read_text(encoding="utf-8")
    large = started(url, text.encode(), grammar="en")
    items = requests.get(f"{url}/v1/reviews/{large['id']}/items").json()["items"]
    numbers, blocks = [*dict.fromkeys(item["sentence"] for item in items)][:10], text.split("\n\n")
    small = started(url, "".join(f"{blocks[n - 1]}\n\n" for n in numbers).encode(), grammar="en")
    steps = ("Open", "Next item", "Keep, and next")
    times: dict[tuple[str, str], list[float]] = {}
    with chromium() as browser:
        pages = {review["id"]: browser.new_page() for review in (small, large)}
        for round_ in range(ROUNDS):
            for id, page in pages.items():
                if round_ % 6 == 0:
                    page.goto("about:blank")
                    page.goto(f"{url}/#/reviews/{id}")
                    page.wait_for_selector(".picture")
                    opened = "performance.getEntriesByType('resource').at(-1).responseEnd"
                    times.setdefault((steps[0], id), []).append(page.evaluate(opened))
                times.setdefault((steps[2], id), []).append(page.evaluate(_PRESS, "k"))
                page.evaluate(_PRESS, "u")
                times.setdefault((steps[1], id), []).append(page.evaluate(_PRESS, "n"))
    medians = {key: statistics.median(each) for key, each in times.items()}
    pairs = ((step, medians[step, small["id"]], medians[step, large["id"]]) for step in steps)
    sizes = (f"{r['words']:,} words, {r['progress']['items']:,} items: ms" for r in (small, large))
    table(
        ["Step", *sizes, "Ratio"],
        ([step, f"{few:.0f}", f"{many:.0f}", f"{many / few:.2f}"] for step, few, many in pairs),
    )


def estimating(url: str) -> None:
    english = (each for each in available(PARSES) if each.gold == "en_ewt-dev")
    rows = (row for each in english for row in estimates(url, each.name, each.gold))
    table(["Parse", "Reviewed", "Estimated in the queue", "Really", "Elsewhere", "Really"], rows)


def estimates(url: str, name: str, gold: str) -> list[list[object]]:
    """Follow the estimate while a simulated reviewer gives each real error a new label.

    The gold file says which words are errors.
    """
    review = started(url, parse(name).read_bytes(), grammar="en")
    base, session = f"{url}/v1/reviews/{review['id']}", requests.Session()
    ours, theirs = read_sentences(parse(name)), read_sentences(treebank(gold))
    wrong = {
        (number, word + 1)
        for number, (a, b) in enumerate(zip(ours, theirs, strict=True), 1)
        for word in range(len(a))
        if (a.heads[word], base_label(a.deprels[word]))
        != (b.heads[word], base_label(b.deprels[word]))
    }
    queue: list[tuple[int, int]] = []
    while page := session.get(f"{base}/items?limit=200&after={len(queue)}").json()["items"]:
        queue += [(item["sentence"], item["word"]) for item in page]
    rows, done, versions = [], 0, dict.fromkeys((number for number, _ in queue), 0)
    for reviewed in 100, len(queue) // 2:
        words: dict[int, list[object]] = {}
        for number, word in queue[done:reviewed]:
            revision = {"head": ours[number - 1].heads[word - 1], "deprel": "corrected"}
            is_wrong = (number, word) in wrong
            decision = {"decision": "change", "revision": revision} if is_wrong else {}
            words.setdefault(number, []).append({"word": word, "decision": "keep", **decision})
        action = [{"sentence": n, "version": versions[n], "words": w} for n, w in words.items()]
        outcome = session.put(
            f"{base}/actions/{reviewed}", json.dumps({"sentences": action})
        ).json()
        versions |= {each["sentence"]: each["version"] for each in outcome["sentences"]}
        progress, done = outcome["progress"], reviewed
        left, elsewhere = len(wrong & {*queue[done:]}), len(wrong - {*queue})
        figures = progress["remaining"], left, progress["elsewhere"], elsewhere
        rows.append([name, f"{done:,} of {len(queue):,}", *(f"{n:,}" for n in figures)])
    return rows
