"""What an earlier release stored still opens, whole.

scripts/release_samples.py and scripts/release_files.py add samples.
"""

import base64
import json
import lzma
import shutil
import tarfile
from pathlib import Path

import pytest

from tests.support.commands import wait_until
from tests.support.parsers import POOR
from tests.support.stored import holds
from tests.support.trees import KETTLE, ROOT, TREEBANK, conllu, emptied
from tests.support.workers import workers
from treeproof_service.api.app import create_app
from treeproof_service.config import Config


def samples_with(pattern):
    folders = sorted(path.parent for path in ROOT.glob(f"tests/releases/*/{pattern}"))
    return pytest.mark.parametrize("folder", folders, ids=lambda folder: folder.name)


def restore(redis, dump):
    for line in lzma.decompress(dump.read_bytes()).split(b"\n"):
        verb, *arguments = map(base64.b64decode, line.split(b" "))
        redis.execute_command(verb.decode(), *arguments)


def assert_scores_as_stored(treeproof, folder, kind):
    for options, stored in json.loads((folder / "expected.json").read_text())[kind].items():
        check = "check", folder / "parse.conllu", "--grammar=g", "--format=json", *options.split()
        assert holds(treeproof(*check).json["sentences"], stored), options
    # The profile's sample is whole too.
    assert treeproof("grammar", "build", "g", TREEBANK, "--format=json").json["profiles"] == ["p"]


def assert_answers_as_stored(redis_url, key, answers):
    """Those of a review, to the key that was stored with it."""
    client = create_app(redis_url, Config.from_environment()).test_client()
    for path, stored in answers.items():
        assert client.get(path).status_code == 401
        assert holds(client.get(path, headers={"Authorization": f"Bearer {key}"}).json, stored), (
            path
        )


@samples_with("export.xz")
def test_an_export(treeproof, folder):
    treeproof("grammar", "import", "g", folder / "export.xz")
    assert_scores_as_stored(treeproof, folder, "export")


@samples_with("redis.xz")
def test_a_redis(treeproof, folder, redis, redis_url, monkeypatch):
    restore(redis, folder / "redis.xz")
    monkeypatch.setenv("TREEPROOF_REDIS_URL", redis_url)
    assert_scores_as_stored(treeproof, folder, "redis")
    if http := json.loads((folder / "expected.json").read_text()).get("http"):
        assert_answers_as_stored(redis_url, **http)


@samples_with("redis.xz")
def test_a_deleted_grammar_leaves_no_key(treeproof, folder, redis, redis_url):
    restore(redis, folder / "redis.xz")
    assert redis.keys("treeproof:chunk*")
    treeproof("grammar", "delete", "g", "--redis", redis_url)
    assert redis.keys("treeproof:chunk*") == redis.keys("treeproof:grammar:*") == []


@samples_with("grammars.toml")
def test_declared_grammars(treeproof, folder):
    treeproof("grammar", "build", "g", TREEBANK, "--no-contrast")
    [synced] = treeproof("grammar", "sync", folder / "grammars.toml", "--format=json").json[
        "grammars"
    ]
    assert (synced["outcome"], synced["build"]["gate"]["method"]) == ("built", "wall")
    settings = treeproof("grammar", "show", "g", "--format=json").json["settings"]
    stored = {"pos": "xpos", "longest_ngram": 5, "simulations": True, "examples": False}
    assert holds(settings, stored)


@samples_with("versions.json")
def test_a_treebank_keeps_its_version_ids(treeproof, folder, redis_url):
    """Users pin these ids, and caches are found by them. Only a raised RECIPE may change them."""
    for options, stored in json.loads((folder / "versions.json").read_text()).items():
        build = "grammar", "build", "g", TREEBANK, "--redis", redis_url, "--format=json"
        assert treeproof(*build, *options.split()).json["version"] == stored, options


@samples_with("findings.json")
def test_findings_are_applied_to_the_same_bytes(treeproof, folder):
    shutil.copy(folder / "audited.conllu", ".")
    diff = treeproof("apply", folder / "findings.json", "audited.conllu", "--diff").bytes
    assert diff == (folder / "applied.diff").read_bytes()


@samples_with("baseline.json")
def test_a_baseline(treeproof, folder):
    audit = "audit", folder / "audited.conllu", "--top=8", "--format=json"
    for known in ("baseline.json", "findings.json"):
        assert treeproof(*audit, "--baseline", folder / known).json["findings"] == []

    # The ids alone cover the findings that recur. Another processor may find a few others.
    stored = json.loads((folder / "baseline.json").read_text())
    Path("ids.json").write_text(json.dumps(stored["findings"]))
    new = treeproof(*audit, "--baseline=ids.json", "--write-baseline=now.json", code=None)
    assert len(new.json["findings"]) < len(stored["findings"]) / 2

    # Most sentences have no finding, so their checksums do not depend on the model.
    checksums = json.loads(Path("now.json").read_text())["sentences"]
    assert len({*checksums} & {*stored["sentences"]}) > 0.8 * len(stored["sentences"])


@pytest.fixture
def cached_scores(treeproof, folder, tmp_path, monkeypatch):
    """Scores with the sample's cache in place, and fails if any file there is written."""
    cache = tmp_path / "cache"
    with tarfile.open(folder / "cache.tar.xz") as archive:
        for entry in archive:
            (cache / entry.name).parent.mkdir(parents=True, exist_ok=True)
            (cache / entry.name).write_bytes(archive.extractfile(entry).read())
    monkeypatch.setenv("TREEPROOF_CACHE_DIR", str(cache))

    def scores(*options):
        before = {file: file.stat().st_ino for file in cache.rglob("*")}
        answer = treeproof("check", folder / "parse.conllu", "--format=json", *options).json
        assert {file: file.stat().st_ino for file in cache.rglob("*")} == before
        return answer["sentences"]

    return scores


# A grammar that was learned under an earlier recipe has another id, and is learned again.
@samples_with("versions.json")
def test_a_learned_grammar_is_not_learned_again(folder, cached_scores):
    """The cached model is smaller than any that is learned, and so gives other scores."""
    stored = json.loads((folder / "caches.json").read_text())["learned"]
    assert holds(cached_scores("--treebank", folder / "treebank.conllu"), stored)


@samples_with("cache.tar.xz")
def test_a_stored_grammar_is_not_fetched_again(folder, cached_scores, redis, redis_url):
    restore(redis, folder / "manifests.xz")  # It has no chunks that could be fetched.
    for options, stored in json.loads((folder / "caches.json").read_text())["stored"].items():
        assert holds(cached_scores(*options.split(), "--redis", redis_url), stored), options


@samples_with("cache.tar.xz")
def test_the_cached_pointers_serve_while_redis_is_down(folder, cached_scores):
    down = f"--redis=unix://{Path.cwd()}/down"
    for options, stored in json.loads((folder / "caches.json").read_text())["stored"].items():
        assert holds(cached_scores(*options.split(), down), stored), options


@samples_with("jobs.xz")
def test_queued_jobs_are_finished(folder, redis, redis_url):
    restore(redis, folder / "jobs.xz")
    client = create_app(redis_url, Config.from_environment()).test_client()
    jobs = json.loads((folder / "jobs.json").read_text())

    def states():
        return {client.get(job["path"]).json["state"] for job in jobs.values()}

    assert states() == {"queued"}
    # These wait ahead of the jobs, and the jobs that called them are gone.
    assert len(redis.keys("rq:job:help-*")) == 3
    with workers(redis_url, 1):
        wait_until(lambda: not states() & {"queued", "running"})

    for name, stored in jobs.items():
        job = client.get(stored["path"]).json
        assert (job["state"], job["kind"]) == ("finished", stored["kind"]), (name, job["error"])
        # A build follows today's recipe, and so its version has another id.
        expected = {key: value for key, value in stored["result"].items() if key != "version"}
        assert holds(job["result"], expected), name
        if "output" in stored:
            assert client.get(job["result_url"]).text == stored["output"], name
    assert client.get(f"/v1/reviews/{jobs['review']['result']['review']}").json["state"] == "ready"
    # A helper that has failed is kept for a day. One that has ended well leaves nothing.
    assert redis.keys("rq:job:help-*") + redis.keys("treeproof:shards:*") == []
    assert all(key.endswith(b"-output") for key in redis.keys("treeproof:spool:*"))


@samples_with("cells.json")
@pytest.mark.parametrize("decisions", ["cells.json", "sheet.tsv", "log.json"])
def test_decisions_on_cells_mend_the_file(treeproof, folder, decisions):
    Path("a.conllu").write_bytes(lzma.decompress((folder / "faulty.conllu.xz").read_bytes()))
    treeproof("apply", folder / decisions, "a.conllu", "--in-place")
    assert Path("a.conllu").read_bytes() == lzma.decompress(
        (folder / "clean.conllu.xz").read_bytes()
    )


@samples_with("cells.json")
def test_a_settings_file_and_its_baseline(treeproof, folder):
    audit = "audit", folder / "faulty.conllu.xz", "--format=json"
    assert len(treeproof(*audit).json["findings"]) == 5
    assert treeproof(*audit, "--baseline", folder / "known.json").json["findings"] == []


@samples_with("cells.json")
def test_a_review_of_cells_and_a_grammar_with_its_trees(treeproof, folder, redis, redis_url):
    restore(redis, folder / "stored.xz")
    client = create_app(redis_url, Config.from_environment()).test_client()
    [review] = client.get("/v1/reviews").json["reviews"]
    exported = client.get(f"/v1/reviews/{review['id']}/export").data
    assert exported == lzma.decompress((folder / "clean.conllu.xz").read_bytes())
    check = "check", folder / "faulty.conllu.xz", "--grammar=g", "--redis", redis_url
    assert "given      LEMMA bal" in treeproof(*check, "--columns=lemma").text


@pytest.mark.parametrize("name", ["format-1-reviews", "format-2-redis"])
def test_an_old_version_behaves_as_before_and_a_rebuild_makes_a_new_one(
    treeproof, name, redis, redis_url, monkeypatch
):
    folder = ROOT / "tests/releases" / name
    restore(redis, folder / "redis.xz")
    monkeypatch.setenv("TREEPROOF_REDIS_URL", redis_url)
    check = "check", folder / "parse.conllu", "--format=json"
    assert "Build it again" in treeproof(*check, "--grammar=g", "--columns=upos", code=2).errors
    before = treeproof(*check, "--grammar=g").json
    old = before["grammar"]["version"]
    built = treeproof("grammar", "build", "g", "-", "--format=json", stdin=conllu(KETTLE)).json
    assert built["previous"] == old != built["version"]
    assert treeproof(*check, f"--grammar=g@{old}").json == before
    treeproof(*check, "--grammar=g", "--columns=upos")


def test_a_grammar_of_the_first_release_estimates_nothing(treeproof):
    treeproof("grammar", "import", "g", ROOT / "tests/releases/format-1/export.xz")
    repair = "repair", "-", "--grammar=g", "--format=json", "--force"
    answer = treeproof(*repair, stdin=POOR).json
    assert answer["changes"] and answer == treeproof(*repair, "--lead=0.65", stdin=POOR).json
    assert "too old" in treeproof("calibrate", "e", "-", "--grammar=g", stdin=POOR, code=2).errors


@samples_with("estimates.json")
def test_estimates_and_second_opinions(treeproof, folder, monkeypatch):
    monkeypatch.chdir(folder)
    stored = json.loads(Path("estimates.json").read_text())
    treeproof("grammar", "import", "g", "estimating.xz")
    for options, scores in stored["scores"].items():
        check = "check", "parse.conllu", "--grammar=g", "--format=json", *options.split()
        assert holds(treeproof(*check).json["sentences"], scores), options
    repaired = treeproof("repair", "poor.conllu.xz", "--grammar=g", "--format=json").json
    assert repaired["estimate"]["las"] == pytest.approx(stored["las"], abs=0.2)
    # The profiles' samples are whole too.
    rebuilt = treeproof("grammar", "build", "g", TREEBANK, "--format=json").json
    assert rebuilt["profiles"] == ["estimated", "weighed"]


@samples_with("labels.json")
def test_a_grammar_keeps_its_label_depth(treeproof, folder):
    treeproof("grammar", "import", "g", folder / "sud.xz")
    checked = treeproof("check", folder / "parse.conllu", "--grammar=g", "--format=json").json
    assert holds(checked["sentences"], json.loads((folder / "labels.json").read_text()))
    assert checked["warnings"] == []


@samples_with("grown.json")
def test_a_tagger_a_review_with_rounds_and_their_jobs(folder, redis, redis_url):
    restore(redis, folder / "grown.xz")
    stored = json.loads((folder / "grown.json").read_text())
    client, review = (
        create_app(redis_url, Config.from_environment()).test_client(),
        stored["review"],
    )
    for path, answer in stored["answers"].items():
        assert holds(client.get(review + path).json, answer), path
    assert client.get(f"{review}/export").text == stored["export"]
    jobs = stored["parsing"], stored["learning"]
    with workers(redis_url, 1):
        wait_until(lambda: all(client.get(job).json["state"] == "finished" for job in jobs))
    parsed = client.get(f"{stored['parsing']}/result").text
    assert emptied(parsed, [9]) == emptied(stored["parsed"], [9])
    *earlier, latest = client.get(f"{review}/rounds").json["rounds"]
    assert (earlier, latest["round"]) == (stored["rounds"], 2)
