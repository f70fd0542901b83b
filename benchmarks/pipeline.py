"""What the spaCy component adds to the time of `nlp.pipe` with the small English model."""

import re
import time
from collections import deque
from functools import partial
from statistics import median

import spacy

from benchmarks.harness import KEPT, STORE, answer, serving, table, treebank
from treeproof_client import Client
from treeproof_client.spacy import to_conllu

MODEL = "en_core_web_sm"
_ROUNDS = 5


def texts(name: str) -> list[str]:
    """A sentence each, which costs the component most."""
    return re.findall(r"^# text = (.*)", treebank(name).read_text(encoding="utf-8"), re.MULTILINE)


def run() -> None:
    nlp, parsed = spacy.load(MODEL), KEPT / "en_ewt-small.spacy.conllu"
    if not parsed.exists():
        KEPT.mkdir(exist_ok=True)
        parsed.write_text(to_conllu(nlp.pipe(texts("en_ewt-small"))), encoding="utf-8")
    answer("grammar", "build", "spacy", parsed, STORE)
    with serving() as server, Client(server.url) as client:
        server.load("spacy", "spacy")
        client.export_grammar("spacy", exported := server.folder / "spacy.grammar")
        remote, local = {"server": server.url, "grammar": "spacy"}, {"grammar_file": str(exported)}
        configs = {
            "On a server": remote,
            "In process": local,
            "On a server, with repairs": {**remote, "repair": True},
        }
        for name, config in configs.items():
            nlp.add_pipe("treeproof", name, config=config)
        dev = texts("en_ewt-dev")

        def seconds(enabled: str | None, some: list[str] = dev) -> float:
            start = time.perf_counter()
            deque(nlp.pipe(some, disable=[name for name in configs if name != enabled]), maxlen=0)
            return time.perf_counter() - start

        deque(map(partial(seconds, some=dev[:300]), configs), maxlen=0)
        rounds = [{name: seconds(name) for name in [None, *configs]} for _ in range(_ROUNDS)]
    words = sum(map(len, nlp.tokenizer.pipe(dev)))
    print(f"\nspaCy alone: {words:,} tokens in {median(r[None] for r in rounds):.2f} s.")
    added = {name: sorted(r[name] / r[None] - 1 for r in rounds) for name in configs}
    table(
        ["The component", "Adds", "Least", "Most"],
        ([name, *(f"{x:.0%}" for x in (median(a), a[0], a[-1]))] for name, a in added.items()),
    )
