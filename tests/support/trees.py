"""Trees for tests: written briefly, drawn at random, or damaged on purpose."""

import json
import random
from pathlib import Path

from hypothesis import strategies as st

from treeproof.formats.conll.reader import read
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.grammar.learning import learn
from treeproof.methods.settings import Settings

ROOT = Path(__file__).parents[2]
TREEBANK, PARSE, GOLD = (ROOT / f"examples/{n}.conllu" for n in ("treebank", "parse", "gold"))
INPUTS = ROOT / "tests/inputs"
FIELD = INPUTS / "field"
CASES = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))

KETTLE = "The/DET/2/det kettle/NOUN/3/nsubj hums/VERB/0/root softly/ADV/3/advmod"
OTTERS = "Otters/NOUN/2/nsubj stack/VERB/0/root pebbles/NOUN/2/obj"


def conllu(*sentences):
    """From sentences whose words are written form/TAG/head/label, or with /DEPS/MISC after."""
    lines = []
    for sentence in sentences:
        for number, word in enumerate(sentence.split(), 1):
            form, tag, head, label, deps, misc = [*word.split("/"), "_", "_"][:6]
            lines.append(f"{number}\t{form}\t_\t{tag}\t_\t_\t{head}\t{label}\t{deps}\t{misc}\n")
        lines.append("\n")
    return "".join(lines)


def batches(text, **options):
    return list(read([text.encode() if isinstance(text, str) else text], **options))


def sentences(text, **options):
    return [sentence for batch in batches(text, **options) for sentence in batch.sentences]


def learned(text, settings=None):
    return learn(gather_treebank(batches(text)), settings or Settings(contrast=False))


def rows(text):
    """The cells of each word of each sentence, read apart from our reader."""
    blocks = [[line.split("\t") for line in block.split("\n")] for block in text.split("\n\n")]
    return [words for block in blocks if (words := [row for row in block if row[0].isdigit()])]


def is_tree(heads):
    def reaches_root(word):
        for _ in heads:
            word = word and heads[word - 1]
        return word == 0

    return heads.count(0) == 1 and all(map(reaches_root, range(1, len(heads) + 1)))


def plain_text(text):
    return "".join(" ".join(row[1] for row in words) + "\n" for words in rows(text))


def emptied(text, columns=(6, 7), where=lambda row: True):
    """With "_" in these columns, which count from 0."""
    lines = (line.split("\t") for line in text.split("\n"))
    return "\n".join(
        "\t".join("_" if n in columns and where(row) else cell for n, cell in enumerate(row))
        for row in lines
    )


def with_mistakes(text, share=0.15, confidence=False):
    """The trees as a poor parser might give them, perhaps with a confidence that gives it away."""
    chance, lines = random.Random(0), []
    for number, words in enumerate(rows(text)):
        for row in words:
            heads, right = [int(each[6]) for each in words], row[6]
            heads[int(row[0]) - 1] = chance.randint(1, len(words))
            if chance.random() < share and is_tree(heads):
                row[6] = str(heads[int(row[0]) - 1])
            if confidence:
                row[9] = f"Conf={chance.uniform(*(0.8, 1) if row[6] == right else (0.1, 0.6)):.2f}"
        lines += [f"# sent_id = {number}", *map("\t".join, words), ""]
    return "\n".join([*lines, ""])


def arcs(text):
    return [(row[6], row[7].split(":")[0]) for words in rows(text) for row in words]


def errors(parse, gold):
    return sum(ours != theirs for ours, theirs in zip(arcs(parse), arcs(gold), strict=True))


@st.composite
def trees(draw, tags="NV", labels="abc", longest=7):
    """In the notation of `conllu`. Few tags and labels, so that rules recur."""
    order = draw(st.permutations(range(1, draw(st.integers(1, longest)) + 1)))
    heads = {word: draw(st.sampled_from(order[:n] or [0])) for n, word in enumerate(order)}
    return " ".join(
        f"w{word}/{draw(st.sampled_from(tags))}/{head}/{draw(st.sampled_from(labels))}"
        for word, head in sorted(heads.items())
    )
