"""Building grammars: the whole `grammar build` command, from its start to a version in Redis."""

from contextlib import closing

from redis import Redis

from benchmarks.harness import answer, measure, medians, serving, table, treebank, yardstick

_CASES = (
    ("en_ewt-train", "--no-contrast"),
    ("en_ewt-small", "--no-contrast --simulations"),
    ("en_ewt-train", "--no-contrast --simulations"),
    ("en_ewt-train", ""),
)


def run() -> None:
    headings = ["Treebank", "Options", "s", "× `conllu.parse`", "Peak MB", "MB in Redis"]
    table([*headings, "N-gram types", "Bytes a type"], (_build(*case) for case in _CASES))


def _build(name: str, options: str) -> list[str]:
    peer = medians({name: yardstick(treebank(name))}, 3)[name]
    with (
        serving() as server,
        closing(Redis(unix_socket_path=str((server.folder / "redis.sock").resolve()))) as redis,
    ):
        store = f"--data-dir={server.folder}"
        build = measure("grammar", "build", "en", treebank(name), store, *options.split())
        stored = sum(redis.memory_usage(key, samples=0) for key in redis.scan_iter("treeproof:*"))
        types = answer("grammar", "show", "en", store)["types"]
    # The two tables of n-grams overlap, so only the larger is counted. The bytes are of all tables.
    ngrams = types.get("simulated_ngrams", types["ngrams"])
    return [
        name,
        f"`{options}`" if options else "",
        f"{build.seconds:.1f}",
        f"{build.seconds / peer:.1f}",
        f"{build.megabytes:.0f}",
        f"{stored / 1e6:.1f}",
        f"{ngrams:,}",
        f"{stored / ngrams:.1f}" if "--simulations" in options else "",
    ]
