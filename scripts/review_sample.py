"""Store a review in tests/stored_reviews, with what it must give in every later release.

Run it as `python -m scripts.review_sample NAME` when the format changes. Old samples stay.
"""

import lzma
import sys
import tempfile
from pathlib import Path

import msgspec

from tests.support.commands import Server
from tests.support.reviews import BROKEN, SPOON, TOWN_HALLS, Review
from tests.support.trees import ROOT, TREEBANK, conllu
from treeproof_store import redis_keys
from treeproof_store.connection.embedded import EmbeddedRedis
from treeproof_store.connection.urls import connect


def main(name: str) -> None:
    upload = conllu(SPOON) + BROKEN + TOWN_HALLS
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder) as server,
        EmbeddedRedis(Path(folder)) as embedded,
        connect(embedded.url, 10) as redis,
    ):
        server.build("g", TREEBANK.read_text() + TOWN_HALLS.partition("# sent_id = s4")[0])
        review = Review(server, upload, grammar="g", top=8)
        group = review.get("/groups")["groups"][0]["id"]
        assert review.decide(1, (8, "accept"), id="first", author="Ana").ok
        assert review.act(groups=[{"group": group, "version": 0, "verdict": "both"}]).ok
        *hashes, queue = redis_keys.review(review.id)
        commands = [["HSET", key, *pair] for key in hashes for pair in redis.hgetall(key).items()]
        commands += [["ZADD", queue, 0, member] for member in redis.zrange(queue, 0, -1)]
        paths = "", "/items", "/sentences/1", "/groups", f"/groups/{group}", "/problems", "/log"
        sample = {
            "id": review.id,
            "commands": commands,
            "answers": {p: review.get(p) for p in paths},
        }
        sample |= {"upload": upload.encode(), "corrected": review.export()}
    path = ROOT / f"tests/stored_reviews/{name}.xz"
    path.parent.mkdir(exist_ok=True)
    with path.open("xb") as file:
        file.write(lzma.compress(msgspec.msgpack.encode(sample)))


if __name__ == "__main__":
    main(*sys.argv[1:])
