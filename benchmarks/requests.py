"""Whole HTTP requests, from the first byte sent to the last received."""

from functools import partial

from benchmarks import udpipe
from benchmarks.harness import medians, parse, serving, stored, table, treebank, yardstick

QUERIES = (
    "method=contrast",
    "method=wall",
    *(
        f"{query}&groups=false"
        for query in (
            "method=contrast",
            "method=contrast&reasons=true",
            "method=wall&revisions=none",
            "method=wall",
            "method=wall&formula=E&revisions=none",
            "method=wall&formula=E",
            "method=wall&formula=C2",
        )
    ),
)
METHODS = ("method=contrast", "method=wall")
SCORE = "/v1/grammars/en/score?"
_LONG = 1000


def run() -> None:
    dev = treebank("en_ewt-dev")
    body = dev.read_bytes()
    with serving() as server:
        server.load("en", stored("en_ewt-train"))
        tasks = {query: partial(server.request, SCORE + query, body) for query in QUERIES}
        tasks["UDPipe's parser, in process"] = udpipe.parser(dev)
        medians(tasks, 1)
        times = medians({"conllu.parse": yardstick(dev), **tasks}, 11)
        table(
            ["en_ewt-dev, 25,147 words", "ms", "× `conllu.parse`"],
            ([q, f"{1e3 * t:.0f}", f"{t / times['conllu.parse']:.2f}"] for q, t in times.items()),
        )

        parsed = parse("en_ewt-dev.udpipe")
        both = {
            groups: partial(server.request, f"{SCORE}method=wall&{groups}", parsed.read_bytes())
            for groups in ("groups=true", "groups=false")
        }
        with_, without, reading = medians({**both, "": yardstick(parsed)}, 11).values()
        print(
            f"\nOn UDPipe's parse, groups add {(with_ - without) / reading:.2f} × `conllu.parse`."
        )

        sentence = body.split(b"\n\n")[1] + b"\n\n"
        small = {"/healthz": partial(server.request, "/healthz")}
        small |= {query: partial(server.request, SCORE + query, sentence) for query in METHODS}
        quick = medians(small, 1000)
        table(
            ["One sentence of 19 words", "ms", "× `/healthz`"],
            (
                [f"`{q}`", f"{1e3 * t:.2f}", f"{t / quick['/healthz']:.1f}"]
                for q, t in quick.items()
            ),
        )

        long = {
            (shape, query): partial(server.request, SCORE + query, long_sentences(body, shape))
            for shape in ("joined", "flat", "chain")
            for query in METHODS
        }
        slow = medians({" ".join(case): task for case, task in long.items()}, 3)
        table(
            ["25 sentences of 1,000 words", "ms", "× the same words in ordinary sentences"],
            (
                [f"{shape}, `{query}`", f"{1e3 * t:.0f}", f"{t / times[query]:.1f}"]
                for (shape, query), t in zip(long, slow.values(), strict=True)
            ),
        )


def long_sentences(body: bytes, shape: str) -> bytes:
    """Make long sentences of real words.

    With the shape "joined" the words keep their own arcs. With "flat" they are all under the first
    word, and with "chain" each is under the one before.
    """
    rows = [line.split("\t") for line in body.decode().split("\n") if line.split("\t")[0].isdigit()]
    lines = []
    for index, row in enumerate(rows[: len(rows) // _LONG * _LONG]):
        word = index % _LONG + 1
        own = int(row[6]) - int(row[0]) + word if row[6] != "0" else 1
        head = {"joined": own if 0 < own <= _LONG else 1, "flat": 1, "chain": word - 1}[shape]
        label = "root" if word == 1 else row[7].replace("root", "parataxis")
        cells = [str(word), *row[1:6], str(head * (word > 1)), label, "_", "_"]
        lines.append("\t".join(cells) + "\n" * (1 + (word == _LONG)))
    return "".join(lines).encode()
