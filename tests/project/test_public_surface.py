"""Nothing that a release has offered is lost. scripts/public_surface.py records what it offers."""

import json
from copy import deepcopy

import pytest

from scripts import public_surface
from scripts.public_surface import RECORD, breaks

RECORDED = json.loads(RECORD.read_text())
CHECK, JOBS = "command treeproof check", "command treeproof check --jobs"
SCORE = "route POST /v1/grammars/{name}/score"
WORD = f"{SCORE} 200 application/json $.sentences[].words[]"
SUSPECTS = "python treeproof.Report.suspects"


@pytest.fixture(scope="module")
def found():
    return public_surface.find()


def changed(surface, item, fact, change):
    copy = deepcopy(surface)
    copy[item][fact] = change(copy[item].get(fact))
    return copy


def test_the_released_surface_is_whole(found):
    assert not (lost := breaks(RECORDED, found)), "\n".join(lost)


@pytest.mark.parametrize(
    "item",
    [
        "command treeproof grammar export",
        f"{SCORE} query method",
        "route POST /v1/projections body multipart/form-data $.gold",
        "route POST /v1/audits 202",
        "variable TREEPROOF_API_KEY of the service",
        "MISC TreeproofCheckDeps from repair",
        "metric treeproof_redis_up",
        "python treeproof_client.AsyncClient.score",
        "plug-in spacy Doc.set_extension treeproof_suspects",
        "javascript Client.startReview",
    ],
)
def test_a_part_that_is_removed_is_reported(found, item):
    rest = {name: facts for name, facts in found.items() if name != item}
    assert f"{item}: it is gone." in breaks(RECORDED, rest)


@pytest.mark.parametrize(
    ("item", "fact", "change"),
    [
        (JOBS, "spellings", lambda _: ["--jobs"]),
        (JOBS, "default", lambda _: 2),
        (JOBS, "maximum", lambda _: 8),
        (f"{CHECK} --server", "envvar", lambda _: "TREEPROOF_SERVER"),
        (f"{CHECK} --method", "choices", lambda old: old[1:]),
        (f"{CHECK} --encoding", "choices", lambda _: ["utf-8"]),
        (CHECK, "requires", lambda old: [*old, "--grammar"]),
        (SCORE, "requires", lambda old: [*old, "query method"]),
        (f"{SCORE} 200", "headers", lambda _: {}),
        (f"{SCORE} 200", "media_types", lambda _: {"application/json": "object"}),
        (WORD, "fields", lambda old: {k: v for k, v in old.items() if k != "flagged"}),
        (WORD, "fields", lambda old: old | {"head": "string"}),
        (WORD, "fields", lambda old: old | {"head": "integer|absent"}),
        (SUSPECTS, "parameters", lambda old: old | {"top": "keyword"}),
        (SUSPECTS, "defaults", lambda old: old | {"top": "50"}),
        ("python treeproof.Revision", "attributes", lambda old: old[1:]),
        ("javascript Client.audit", "options", lambda _: ["signal"]),
    ],
)
def test_a_part_that_is_changed_incompatibly_is_reported(found, item, fact, change):
    [message] = breaks(found, changed(found, item, fact, change))
    assert message.startswith(f"{item}: {fact} was ")


@pytest.mark.parametrize(
    ("item", "fact", "change"),
    [
        (JOBS, "spellings", lambda old: [*old, "--cores"]),
        (JOBS, "envvar", lambda _: "TREEPROOF_JOBS"),
        (JOBS, "maximum", lambda old: old + 1),
        (f"{CHECK} --method", "choices", lambda old: [*old, "new"]),
        (CHECK, "requires", lambda _: []),
        (WORD, "fields", lambda old: old | {"new": "string|absent"}),
        (SUSPECTS, "parameters", lambda old: old | {"new": "keyword"}),
    ],
)
def test_what_is_only_added_is_no_break(found, item, fact, change):
    assert breaks(found, changed(found, item, fact, change) | {"command treeproof new": {}}) == []
