"""Whether the commands of both sides write the same bytes."""

import re
import tempfile
import time
from pathlib import Path

from benchmarks.harness import data, table
from benchmarks.release.sides import ROOT, Release, Side, cache_key, completed

# For each file that the commands read, its source in the real data and its source in examples/.
_INPUTS = {
    "train.conllu": ("treebanks/en_ewt-small.conllu", "treebank.conllu"),
    "parse.conllu": ("parses/en_ewt-dev.udpipe.conllu", "treebank.conllu"),
    "gold.conllu": ("treebanks/en_ewt-dev.conllu", "treebank.conllu"),
    "swedish.conllu": ("parses/sv_talbanken-dev.udpipe.conllu", "treebank.conllu"),
    "latin.conllu": ("treebanks/la_aquinas.conllu", "gold.conllu"),
    "audited.conllu": ("treebanks/sv_talbanken-dev.conllu", "treebank.conllu"),
    "phrases.mrg": ("penn/craft.mrg", "phrases.mrg"),
    "source.conllu": ("parallel/en.conllu", "parallel/en.conllu"),
    "target.conllu": ("parallel/pl.tagged.conllu", "parallel/pl.conllu"),
    "forward.align": ("parallel/en-pl.forward.align", "parallel/forward.align"),
    "reverse.align": ("parallel/en-pl.reverse.align", "parallel/reverse.align"),
}
_STORED = "parse.conllu --grammar=en"
_PARALLEL = "--source=source.conllu --target=target.conllu"
_LINKS = "--forward=forward.align --reverse=reverse.align"
# They run in this order and in one folder. `> FILE` also keeps the output for a later command.
_COMMANDS = (
    "grammar build en train.conllu --simulations --format=json",
    "grammar build counts train.conllu --no-contrast --pos=xpos --longest-ngram=5 --format=json",
    "grammar export counts",
    f"calibrate p {_STORED} --gold=gold.conllu --format=json",
    "grammar export en",
    f"check {_STORED} --format=json --reasons --alternatives=2",
    f"check {_STORED} --format=conllu --top=5% --highlight",
    f"check {_STORED} --format=text",
    f"check {_STORED} --profile=p --format=json",
    f"check {_STORED} --profile=p --format=ndjson --jobs=2",
    f"check {_STORED} --method=wall --format=json --reasons",
    f"check {_STORED} --method=wall --formula=E --format=conllu",
    f"check {_STORED} --method=whole-rule --format=text",
    f"check {_STORED} --method=bigram --format=json",
    "check swedish.conllu --treebank=audited.conllu --format=json",
    "check swedish.conllu --treebank=audited.conllu --format=conllu",
    "check swedish.conllu --treebank=audited.conllu --format=text",
    "check parse.conllu --treebank=train.conllu --method=wall --format=json",
    "check latin.conllu --format=json",
    "check parse.conllu --method=wall --format=text",
    f"repair {_STORED}",
    f"repair {_STORED} --profile=p --format=json",
    f"filter {_STORED} --keep=50%",
    f"evaluate {_STORED} --gold=gold.conllu --format=json",
    f"evaluate {_STORED} --gold=gold.conllu --method=wall --method=contrast --top=10%",
    "audit audited.conllu --top=100 --format=json > findings.json",
    "audit audited.conllu --format=text",
    "audit audited.conllu --format=html",
    "audit audited.conllu --rules=ud --lang=sv --top=100 --format=json > ruled.json",
    "audit audited.conllu --rules=ud --lang=sv --format=text",
    "apply findings.json audited.conllu --diff",
    "apply ruled.json audited.conllu --diff --rules=ud --lang=sv",
    "consistency train.conllu --format=json",
    "consistency train.conllu --format=text",
    "consistency phrases.mrg --format=json",
    "consistency phrases.mrg --format=text",
    "diagram gold.conllu --format=json",
    f"diagram {_STORED} --format=html",
    f"project {_PARALLEL} {_LINKS} --rules=pl",
    f"project {_PARALLEL} {_LINKS} --skip=repair --filter",
)


def _inputs(release: Release, small: bool) -> dict[str, bytes]:
    base = release.root / "examples" if small else data()
    inputs = {name: (base / sources[small]).read_bytes() for name, sources in _INPUTS.items()}
    if small:  # Calibrating and repairing need a parse with errors.
        inputs["parse.conllu"] = re.sub(rb"\t(obl|obj)\t", b"\tnmod\t", inputs["parse.conllu"])
    return inputs


def old_outputs(release: Release, small: bool) -> Path:
    inputs = _inputs(release, small)
    outputs = release.folder / f"outputs-{cache_key(inputs.values(), *_COMMANDS)}"
    if not outputs.exists():
        _run_commands(release.root, inputs, outputs)
    return outputs


def same_bytes(release: Release, small: bool) -> bool:
    old, new = old_outputs(release, small), release.folder / "outputs-of-the-working-tree"
    _run_commands(ROOT, _inputs(release, small), new)
    results = [_comparison(old, new, number) for number in range(len(_COMMANDS))]
    table(
        ["Number", "Command", "Bytes", "Result"],
        (
            [number, f"`{command}`", f"{(old / f'{number}.stdout').stat().st_size:,}", result]
            for number, (command, result) in enumerate(zip(_COMMANDS, results, strict=True))
        ),
    )
    for number, command in enumerate(_COMMANDS):
        if command.startswith("grammar build"):
            ids = (re.findall('"version":"(\\w+)"', _text(each, number)) for each in (old, new))
            print(f"\nGrammar {command.split()[2]}: " + ", and now ".join(map("".join, ids)))
    print(f"\n{results.count('same')} of {len(results)} are the same. See `diff -r {old} {new}`.")
    return {*results} == {"same"}


def _text(outputs: Path, number: int) -> str:
    return (outputs / f"{number}.stdout").read_text().replace(" ", "")


def _run_commands(root: Path, inputs: dict[str, bytes], outputs: Path) -> None:
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch, completed(outputs) as partial:
        side = Side(root, Path(scratch, "side"))
        for name, content in inputs.items():
            (side.folder / name).write_bytes(content)
        for number, command in enumerate(_COMMANDS):
            arguments, _, kept = command.partition(" > ")
            ended = side.run(*arguments.split())
            (partial / f"{number}.stdout").write_bytes(ended.stdout)
            (partial / f"{number}.stderr").write_bytes(ended.stderr)
            (partial / f"{number}.status").write_text(f"{ended.returncode}\n")
            if kept:
                (side.folder / kept).write_bytes(ended.stdout)
    print(f"The commands of {root} took {time.monotonic() - start:.0f} s.", flush=True)


def _comparison(old: Path, new: Path, number: int) -> str:
    files = (f"{number}.{part}" for part in ("stdout", "stderr", "status"))
    if differing := [f for f in files if (old / f).read_bytes() != (new / f).read_bytes()]:
        return f"DIFFERENT: {', '.join(differing)}"
    # Two sides that both refuse a command are equal, but that shows nothing about its results.
    return "same" if (old / f"{number}.stdout").stat().st_size else "NO OUTPUT on either side"
