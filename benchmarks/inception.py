"""How long INCEpTION, which gives up after 30 seconds, waits for our answers."""

import json
from functools import partial
from urllib.request import urlopen

from benchmarks.harness import medians, parse, serving, stored, table, yardstick
from tests.support.inception import request


def run() -> None:
    path = parse("en_ewt-dev.udpipe")
    text = path.read_text(encoding="utf-8")
    with serving() as server:
        server.load("en", stored("en_ewt-small"))

        def post(route: str, body: bytes) -> bytes:
            with urlopen(f"{server.url}/v1/inception/en/{route}", body) as response:
                return response.read()

        body = json.dumps(request(text)).encode()
        times = medians({"predict": partial(post, "predict", body), "peer": yardstick(path)}, 3)
        training = json.dumps(request(*[text] * 4, training=True)).encode()
        times |= medians({"train": partial(post, "train", training)}, 1)
    sizes = {"predict": body, "train": training}
    table(
        ["Route", "MB", "Seconds", "Times `conllu.parse` of one document"],
        (
            [
                f"`/{route}`",
                f"{len(sent) / 1e6:.0f}",
                f"{times[route]:.1f}",
                f"{times[route] / times['peer']:.1f}",
            ]
            for route, sent in sizes.items()
        ),
    )
