"""Store a sample of each format in a new folder under tests/releases, with what it must give.

Run it as `python -m scripts.release_samples NAME` when a stored format changes. Old folders stay.
"""

import base64
import json
import lzma
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

from redis import Redis

from tests.support.commands import Server, run_in_process
from tests.support.site import relabel, start_review, worker_command
from tests.support.trees import KETTLE, PARSE, ROOT, TREEBANK, conllu, with_mistakes
from treeproof.methods.contrast import training
from treeproof.methods.contrast.architecture import Architecture
from treeproof.methods.contrast.default_architecture import architecture_for
from treeproof_store.connection.embedded import EmbeddedRedis
from treeproof_store.connection.urls import connect

_CHECKS = {
    "export": ["--reasons --alternatives=1", "--profile=p", "--formula=E", "--method=whole-rule"],
    "redis": ["--method=wall"],
}
_DECLARATIONS = """format = 1
keep = 2

[grammars.g]
sources = ["parse.conllu"]
encoding = "utf-8"
pos = "xpos"
longest_ngram = 5
simulations = true
contrast = false
examples = false
keep = 4
gate = { parse = "parse.conllu", gold = "gold.conllu", method = "wall", tolerance = 100 }
"""


def narrow_architecture(*arguments: Any) -> Architecture:
    """A model states its own sizes, so a small one tests the format as well, in fewer bytes."""
    architecture = architecture_for(*arguments)
    slots = {
        table: min(size, 64 if "features" in table else 1024)
        for table, size in architecture.slots.items()
    }
    return replace(
        architecture, layers=[32, 32], widths=dict.fromkeys(architecture.widths, 32), slots=slots
    )


def _review(url: str, key: str) -> dict[str, object]:
    """Start a review and decide on a word. Give what its routes then answer."""
    queue = f"{url}?db=1"  # Jobs expire, so they are kept out of the dump.
    with (
        worker_command("--redis", url, "--queue", queue),
        Server(None, "--redis", url, queue_url=queue) as server,
    ):

        def ask(verb: str, path: str, body: object = None) -> Any:
            answer = server.request(verb, path, body, headers={"Authorization": f"Bearer {key}"})
            assert answer.ok, answer.text
            return answer.json()

        review = start_review(ask, PARSE.read_bytes(), "g")
        ask("PUT", f"{review}/actions/first", relabel(0, "dep"))
        return {
            review + rest: ask("GET", review + rest) for rest in ("/items", "/sentences/1", "/log")
        }


def dump(redis: Redis, keys: Iterable[bytes]) -> bytes:
    """As commands, which any Redis takes. One of its own files would need a Redis as new."""
    lines = [b" ".join(map(base64.b64encode, command)) for command in _commands(redis, keys)]
    return lzma.compress(b"\n".join(lines))


def _commands(redis: Redis, keys: Iterable[bytes]) -> Iterator[list[Any]]:
    for key in sorted(keys):
        kind = redis.type(key)
        if kind == b"hash":
            yield from ([b"HSET", key, *field] for field in redis.hgetall(key).items())
        elif kind == b"list":
            yield [b"RPUSH", key, *redis.lrange(key, 0, -1)]
        elif kind == b"set":
            yield [b"SADD", key, *sorted(redis.smembers(key))]
        elif kind == b"zset":
            scored: Any = redis.zrange(key, 0, -1, withscores=True)
            yield from ([b"ZADD", key, b"%r" % score, member] for member, score in scored)
        elif kind == b"stream":  # The results of jobs that have ended are left out.
            continue
        else:
            yield [b"SET", key, redis.get(key)]
        if (seconds := redis.ttl(key)) > 0:  # They count from when the dump is restored.
            yield [b"EXPIRE", key, b"%d" % seconds]


def main(name: str) -> None:
    folder = ROOT / "tests/releases" / name
    folder.mkdir()
    # About as small as a grammar with a model can be.
    sentences = [f"{sentence}\n\n" for sentence in TREEBANK.read_text().split("\n\n")[:60]]
    gold, known = "".join(sentences), "".join(sentences[:8])
    # Mistakes in sentences that the grammar has seen give consistency groups.
    (folder / "parse.conllu").write_text(PARSE.read_text() + with_mistakes(known))
    (folder / "gold.conllu").write_text(PARSE.read_text() + known)
    (folder / "grammars.toml").write_text(_DECLARATIONS)
    with (
        tempfile.TemporaryDirectory() as scratch,
        EmbeddedRedis(Path(scratch)) as embedded,
        connect(embedded.url, 10) as redis,
        mock.patch.object(training, "architecture_for", narrow_architecture),
    ):

        def treeproof(*arguments: object, stdin: str | None = None) -> bytes:
            return run_in_process(*arguments, "--redis", embedded.url, stdin=stdin).bytes

        def answers(kind: str) -> dict[str, object]:
            check = "check", folder / "parse.conllu", "--grammar=g", "--format=json"
            return {
                o: json.loads(treeproof(*check, *o.split()))["sentences"] for o in _CHECKS[kind]
            }

        Path(scratch, "gold").write_text(gold)
        treeproof("grammar", "build", "g", "-", "--simulations", stdin=gold)
        parse = with_mistakes(gold, confidence=True)
        treeproof("calibrate", "p", "-", f"--gold={scratch}/gold", "--grammar=g", stdin=parse)
        (folder / "export.xz").write_bytes(lzma.compress(treeproof("grammar", "export", "g")))
        expected: dict[str, Any] = {"export": answers("export")}
        assert '"g-' in json.dumps(expected), "no consistency group"

        # The model is in the export already, so Redis keeps only the version that has none.
        large = json.loads(treeproof("grammar", "show", "g", "--format=json"))["version"]
        treeproof("grammar", "build", "g", "-", stdin=conllu(KETTLE))
        treeproof("grammar", "delete", f"g@{large}")
        expected["redis"] = answers("redis")
        key = treeproof("key", "create", "sample", "--scope=review").decode().strip()
        expected["http"] = {"key": key, "answers": _review(embedded.url, key)}
        lasting = (key for key in redis.scan_iter() if redis.ttl(key) == -1)
        (folder / "redis.xz").write_bytes(dump(redis, lasting))
    (folder / "expected.json").write_text(json.dumps(expected) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
