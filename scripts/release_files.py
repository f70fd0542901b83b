"""Store what an upgrade finds in place: audit files, cached grammars and jobs that are queued.

Run it as `python -m scripts.release_files NAME` when one of these formats changes. It makes a new
folder under tests/releases, and old folders stay.
"""

import json
import os
import sys
import tarfile
import tempfile
from contextlib import chdir
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any
from unittest import mock

from flask.testing import FlaskClient
from redis import Redis

from scripts.release_samples import dump, narrow_architecture
from tests.support import inception
from tests.support.commands import run_in_process as treeproof
from tests.support.commands import wait_until
from tests.support.parallel import EXAMPLE
from tests.support.trees import GOLD, PARSE, ROOT, TREEBANK, with_mistakes
from tests.support.workers import workers
from treeproof.methods.contrast import training
from treeproof.methods.contrast.architecture import Architecture
from treeproof_service.api.app import create_app
from treeproof_service.config import Config
from treeproof_store.connection.embedded import EmbeddedRedis
from treeproof_store.connection.urls import connect
from treeproof_store.jobs.kinds.registry import BY_HELPER_TASK
from treeproof_store.jobs.queues import QUEUES, open_queue
from treeproof_store.jobs.shards import ShardScheduler
from treeproof_store.jobs.shared_data import SharedData
from treeproof_store.jobs.stored_form import RETIRED_TASKS

_BUILDS = (
    "",
    "--no-contrast",
    "--no-contrast --simulations",
    "--no-contrast --pos=xpos --longest-ngram=5 --no-examples",
)


def smallest_architecture(*arguments: Any) -> Architecture:
    architecture = narrow_architecture(*arguments)
    slots = {table: 8 if "features" in table else 64 for table in architecture.slots}
    return replace(architecture, layers=[32], slots=slots)


def first_sentences(sentences: int) -> str:
    return "".join(f"{each}\n\n" for each in TREEBANK.read_text().split("\n\n")[:sentences])


def _versions(url: str) -> dict[str, str]:
    build = "grammar", "build", "g", TREEBANK, "--redis", url, "--format=json"
    return {options: treeproof(*build, *options.split()).json["version"] for options in _BUILDS}


def _audit() -> None:
    Path("audited.conllu").write_text(with_mistakes(first_sentences(120), share=0.03))
    audit = "audit", "audited.conllu", "--top=8", "--format=json"
    treeproof(*audit, "--output=findings.json", "--write-baseline=baseline.json")
    Path("applied.diff").write_bytes(
        treeproof("apply", "findings.json", "audited.conllu", "--diff").bytes
    )


def _caches(url: str, redis: Redis, cache: Path) -> dict[str, Any]:
    """The two caches hold the same small model, so the archive needs its bytes only once."""

    def scores(*options: str) -> Any:
        return treeproof("check", "parse.conllu", "--format=json", *options).json["sentences"]

    parse = with_mistakes(Path("treebank.conllu").read_text(), confidence=True)
    with mock.patch.object(training, "architecture_for", smallest_architecture):
        learned = scores("--treebank=treebank.conllu")
        build = "grammar", "build", "g", "treebank.conllu", "--format=json"
        version = treeproof(*build, "--redis", url).json["version"]
    calibrate = "calibrate", "p", "-", "--gold=treebank.conllu", "--grammar=g"
    treeproof(*calibrate, "--redis", url, stdin=parse)
    choices = "--grammar=g", f"--grammar=g@{version}", "--grammar=g --profile=p"
    stored = {choice: scores(*choice.split(), "--redis", url) for choice in choices}
    with tarfile.open("cache.tar.xz", "w:xz") as archive:
        for file in sorted(cache.glob("*/*")):
            entry = tarfile.TarInfo(str(file.relative_to(cache)))
            entry.size = file.stat().st_size
            archive.addfile(entry, BytesIO(file.read_bytes()))
    # Without its chunks, the grammar can only come from the cache.
    Path("manifests.xz").write_bytes(dump(redis, redis.scan_iter("treeproof:grammar:*")))
    return {"learned": learned, "stored": stored}


def _submit(client: FlaskClient) -> dict[str, str]:
    """Queue a job of each kind, and return where each is described."""

    def form(**texts: str) -> dict[str, Any]:
        return {field: (BytesIO(text.encode()), field) for field, text in texts.items()}

    treebank, parse = Path("treebank.conllu").read_text(), Path("parse.conllu").read_text()
    gated = form(file=treebank, gate_parse=parse, gate_gold=GOLD.read_text())
    requests = {
        "build": ("/v1/grammars/built/builds?contrast=false&longest_ngram=5", treebank),
        "gated build": ("/v1/grammars/gated/builds?contrast=false&gate=wall&tolerance=100", gated),
        "scoring": ("/v1/grammars/g/scorings?method=wall&format=conllu", parse),
        "audit": ("/v1/audits?top=3", Path("audited.conllu").read_text()),
        "review": ("/v1/reviews?grammar=g", parse),
        "projection": ("/v1/projections?rules=pl&skip=em,repair", form(**EXAMPLE)),
        "training": (
            "/v1/inception/g/train",
            json.dumps(inception.request(treebank, training=True)),
        ),
    }
    paths = {}
    for name, (path, body) in requests.items():
        answer = client.post(path, data=body)
        assert answer.status_code in (202, 204), answer.text
        is_review = name == "review"
        paths[name] = f"/v1/jobs/{answer.json['job']['id']}" if is_review else answer.location
    return paths


def _jobs(url: str, redis: Redis) -> dict[str, Any]:
    for name in ("g", "gated"):
        treeproof("grammar", "build", name, GOLD, "--no-contrast", "--redis", url)
    helpers = dict.fromkeys(RETIRED_TASKS, "builds")
    helpers |= {task: kind.queue for task, kind in BY_HELPER_TASK.items()}
    for number, (helper, queue) in enumerate(helpers.items()):
        shared = SharedData(redis, f"{number:024x}-00000000")
        ShardScheduler(shared, open_queue(redis, QUEUES[queue]), helper, 3600).queue_helper()
    client = create_app(url, Config.from_environment()).test_client()
    paths = _submit(client)

    def ended(path: str) -> bool:
        return client.get(path).json["state"] not in ("queued", "running")

    Path("jobs.xz").write_bytes(dump(redis, redis.scan_iter()))
    with workers(url, 1):
        wait_until(lambda: all(ended(path) for path in paths.values()))
    expected = {}
    for name, path in paths.items():
        job = client.get(path).json
        assert job["state"] == "finished", job
        job["result"].pop("signature", None)  # It names the release.
        expected[name] = {"path": path, "kind": job["kind"], "result": job["result"]}
        if (output := client.get(job["result_url"])).mimetype == "text/x-conllu":
            expected[name]["output"] = output.text
    return expected


def main(name: str) -> None:
    folder = ROOT / "tests/releases" / name
    folder.mkdir()
    others = {k: v for k, v in os.environ.items() if not k.startswith("TREEPROOF_")}
    with (
        chdir(folder),
        tempfile.TemporaryDirectory() as scratch,
        mock.patch.dict(os.environ, others | {"TREEPROOF_CACHE_DIR": f"{scratch}/a"}, clear=True),
        EmbeddedRedis(Path(scratch)) as embedded,
        connect(embedded.url, 10) as redis,
    ):
        # About as small as a grammar with a model can be.
        Path("treebank.conllu").write_text(first_sentences(60))
        Path("parse.conllu").write_text(PARSE.read_text())
        _audit()
        expected = {"versions": _versions(embedded.url)}
        redis.flushall()
        expected["jobs"] = _jobs(embedded.url, redis)
        redis.flushall()
        os.environ["TREEPROOF_CACHE_DIR"] = f"{scratch}/b"
        expected["caches"] = _caches(embedded.url, redis, Path(scratch, "b"))
        for part, content in expected.items():
            Path(f"{part}.json").write_text(json.dumps(content) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
