"""What the spaCy component adds to the time of `nlp.pipe` with the small English model."""

import re
from collections import deque
from functools import partial

import spacy

from benchmarks.harness import KEPT, STORE, answer, medians, serving, table, treebank
from treeproof_client import Client
from treeproof_client.spacy import to_conllu

MODEL = "en_core_web_sm"
_TEXTS, _ROUNDS = 768, 9


def texts(name: str) -> list[str]:
    """Return each sentence as a text of its own, which is the costliest input for the component."""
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
        some = texts("en_ewt-dev")[:_TEXTS]
        docs = list(nlp.pipe(some, disable=list(configs)))

        def whole(enabled: str | None) -> None:
            deque(nlp.pipe(some, disable=[name for name in configs if name != enabled]), maxlen=0)

        def by_itself(name: str) -> None:
            copies = [doc.copy() for doc in docs] if configs[name].get("repair") else docs
            deque(nlp.get_pipe(name).pipe(copies, batch_size=nlp.batch_size), maxlen=0)

        tasks = {"spaCy": partial(whole, None)}
        for name in configs:
            by_itself(name)
            tasks |= {name: partial(whole, name), f"{name}, by itself": partial(by_itself, name)}
        times = medians(tasks, _ROUNDS)
    plain = times["spaCy"]
    print(f"\nspaCy alone: {sum(map(len, docs)):,} tokens in {plain:.2f} s.")
    table(
        ["The component", "Adds", "Takes by itself"],
        (
            [name, f"{times[name] / plain - 1:.0%}", f"{times[f'{name}, by itself'] / plain:.0%}"]
            for name in configs
        ),
    )
