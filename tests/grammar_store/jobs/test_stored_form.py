"""Jobs are stored as the first release stored them, so that each release runs the other's."""

import json
import zlib

import pytest

from tests.support.workers import ended, jobs_on, submit_build, workers
from treeproof.audit.settings import AuditSettings
from treeproof.formats.conll.reader import Upload
from treeproof.methods.settings import Settings
from treeproof_store.errors import StoreError
from treeproof_store.jobs import stored_form
from treeproof_store.jobs.kinds.audit import AUDIT, AuditArguments
from treeproof_store.jobs.kinds.build import BUILD, BuildArguments, GateOptions

SETTINGS = {
    "pos": "auto",
    "longest_ngram": 10,
    "simulations": False,
    "contrast": True,
    "examples": True,
}
FILE = ["a.conllu", None, 1, "file"]


def stored_call(redis, job):
    function, _, arguments, _ = json.loads(zlib.decompress(redis.hget(key_of(job), "data")))
    return [function, *arguments]


def key_of(job):
    return f"rq:job:{job['id']}"


def parts(*fields):
    return [(field, Upload([b"text"], "a.conllu")) for field in fields]


def test_a_job_is_stored_as_its_files_and_its_named_arguments(redis):
    job = jobs_on(redis).submit(AUDIT, AuditArguments(AuditSettings(top=3), 9, 99), parts("file"))
    settings = {"top": 3, "rules": None, "lang": None, "ignore": [], "pos": "auto"}
    arguments = {"settings": settings, "longest_sentence": 9, "most_words": 99}
    assert stored_call(redis, job) == ["grammar_store.tasks.audit_treebank", [FILE], arguments]
    assert redis.hget(key_of(job), "description") == b"audit_treebank"


def test_a_build_is_stored_by_position(redis):
    jobs, function = jobs_on(redis), "grammar_store.tasks.build_grammar"
    plain = jobs.submit(BUILD, BuildArguments("en", Settings(), 9), parts("file"))
    assert stored_call(redis, plain) == [function, "en", [FILE], SETTINGS, 9]
    arguments = BuildArguments("en", Settings(), 9, GateOptions("wall", 0.5))
    gated = jobs.submit(BUILD, arguments, parts("file", "gate_parse", "gate_gold"))
    assert stored_call(redis, gated)[3:] == [SETTINGS, 9, {"method": "wall", "tolerance": 0.5}]


def test_a_job_that_lacks_later_fields_gets_their_defaults():
    call = ["en", [FILE[:3]], {"pos": "xpos"}, 9]
    [file], arguments = stored_form.decode(BUILD.task, call, BuildArguments)
    assert (file.field, arguments) == (None, BuildArguments("en", Settings(pos="xpos"), 9))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (["en", [FILE], SETTINGS | {"colour": "red"}, 9], "`colour` is unknown"),
        (["en", [FILE], SETTINGS | {"longest_ngram": 1}, 9], "The longest n-gram must be"),
        (["en", [FILE], SETTINGS, "nine"], "longest_sentence"),
        (["en", [FILE], SETTINGS], "longest_sentence"),
        (["en", [FILE], SETTINGS, 9, None, "more"], "more arguments"),
        (["en", "files", SETTINGS, 9], "Expected `array`"),
    ],
)
def test_arguments_that_cannot_be_read_are_refused(call, cause):
    with pytest.raises(StoreError, match=f"{cause}.*upgrade the workers"):
        stored_form.decode(BUILD.task, call, BuildArguments)


def test_a_worker_fails_a_job_with_an_unknown_setting_and_deletes_its_upload(redis, redis_url):
    jobs = jobs_on(redis)
    job = submit_build(jobs, b"text")
    function, name, files, settings, longest = stored_call(redis, job)
    call = [name, files, settings | {"colour": "red"}, longest]
    redis.hset(key_of(job), "data", json.dumps([function, None, call, {}]))
    with workers(redis_url, 1):
        assert "`colour` is unknown" in ended(jobs, job)["error"]
    assert redis.keys("treeproof:spool*") == []
