"""Reviews for tests: odd sentences, and a review as a program or a person uses it."""

import itertools
import json

from tests.support.commands import wait_until
from tests.support.trees import ROOT, conllu, rows

EXAMPLE = ROOT / "service/treeproof_service/web/static/example/parse.conllu"
# The example grammar suggests obl of "ate" for the spoon. Its DEPS mirror the basic arcs.
SPOON = (
    "The/DET/2/det/2:det children/NOUN/3/nsubj/3:nsubj ate/VERB/0/root/0:root the/DET/5/det/5:det "
    "soup/NOUN/3/obj/3:obj with/ADP/8/case/8:case a/DET/8/det/8:det spoon/NOUN/3/nmod/3:nmod"
)
BROKEN = conllu("Round/ADV/2/advmod again/ADV/1/advmod")
MARKUP = "<svg><script>alert(1)<\\script><img>&amp;<!--"
HEBREW = "הילדים/NOUN/2/nsubj אכלו/VERB/0/root את/ADP/4/case המרק/NOUN/2/det בכף/NOUN/4/aux"
CHINESE = "孩子们/NOUN/4/det 用/ADP/3/case 勺子/NOUN/4/obl 喝/VERB/0/root 汤/NOUN/4/obj"
# 120 words, of which the last has a wrong label.
LONG = "Otters/NOUN/2/nsubj stack/VERB/0/root " + " ".join(
    f"{'the' if n % 2 else 'pebbles'}/"
    + (f"DET/{n + 1}/det" if n % 2 else f"NOUN/{max(2, n - 2)}/{'aux' if n == 120 else 'nmod'}")
    for n in range(3, 121)
)
# Text to parse, with a word that the example treebank lacks.
_CLAUSES = "the baker opens the shop", "she bought a coat", "they closed the gate", "we ate soup"
ZORPS = "".join(
    f"{clause} {end} zorp .\n" for end in ("today", "again", "now") for clause in _CLAUSES
)


def _with_ids(*sentences):
    return "".join(f"# sent_id = s{n}\n{conllu(each)}" for n, each in enumerate(sentences, 1))


def _town_hall(verb, town, hall):
    return f"We/PRON/2/nsubj {verb}/VERB/0/root town/NOUN/{town} hall/NOUN/{hall}"


# Three sentences have "town" under "hall", and the last two have it the other way round.
TOWN_HALLS = _with_ids(
    *(_town_hall(verb, "4/compound", "2/obj") for verb in ("saw", "left", "built")),
    *(_town_hall(verb, "2/obj", "3/flat") for verb in ("found", "passed")),
)


def many_town_halls(count):
    """So many sentences have the commoner analysis, and one has the other."""
    common = (_town_hall(f"saw{n}", "4/compound", "2/obj") for n in range(count))
    return _with_ids(*common, _town_hall("found", "2/obj", "3/flat"))


PENN = "".join(
    f"(S (NP (PRP We)) (VP (VBD {verb}) (NP (DT the) {inner} (NN board))))\n"
    for verb, inner in [
        ("met", "(NML (NN city) (NN water))"),
        ("left", "(NML (NN city) (NN water))"),
        ("joined", "(NN city) (NN water)"),
    ]
)
# Each has a label of its own, and so is a group of its own. They fill more than two pages.
MANY_GROUPS = "".join(
    f"(S (NP (PRP We)) (VP (VBD met) (NP (DT the) {inner} (NN board))))\n"
    for label in map("".join, itertools.product("ABCDEFGHIJK", repeat=2))
    for words in [f"(NN city{label}) (NN water{label})"]
    for inner in (f"(X{label} {words})", words)
)
_ids = itertools.count()


def arcs(review):
    """The heads and labels of the first sentence in the export."""
    return [tuple(row[6:8]) for row in rows(review.export().decode())[0]]


class Review:
    """Started on a server, and prepared."""

    def __init__(self, server, text, name="parse.conllu", **query):
        files = text if isinstance(text, list) else [("file", (name, text))]
        started = server.request("POST", "/v1/reviews", files=files, **query)
        assert started.status_code == 202, started.text
        self.server, self.path, self.id = server, started.headers["Location"], started.json()["id"]
        self.about = wait_until(lambda: (now := self.get())["state"] != "preparing" and now)

    def request(self, verb, path="", **more):
        return self.server.request(verb, self.path + path, **more)

    def get(self, path="", **query):
        answer = self.request("GET", path, **query)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def act(self, id=None, **action):
        return self.request("PUT", f"/actions/{id or f'a{next(_ids)}'}", body=json.dumps(action))

    def decide(self, sentence, *words, version=None, **more):
        """Each word is its id, a decision and perhaps a head, a label and a tag."""
        seen = self.get(f"/sentences/{sentence}")["version"] if version is None else version
        choices = [
            {"word": word, "decision": decision}
            | ({"revision": dict(zip(("head", "deprel", "tag"), new, strict=False))} if new else {})
            for word, decision, *new in words
        ]
        return self.act(
            sentences=[{"sentence": sentence, "version": seen, "words": choices}], **more
        )

    def judge(self, groups, verdict="both", id=None, **more):
        on = [{"group": each["id"], "version": each["version"]} for each in groups]
        answer = self.act(id, groups=[each | {"verdict": verdict, **more} for each in on])
        assert answer.ok, answer.text
        return answer.json()

    def learn(self, body=None):
        """The job, once it has ended."""
        started = self.request("POST", "/rounds", body=body)
        assert started.status_code == 202, started.text
        return wait_until(
            lambda: (
                (job := self.get("/rounds")["job"])["state"] not in ("queued", "running") and job
            )
        )

    def export(self, **query):
        answer = self.request("GET", "/export", **query)
        assert answer.status_code == 200, answer.text
        return answer.content
