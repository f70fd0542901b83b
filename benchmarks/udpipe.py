"""UDPipe's parser, with which we compare our speed and test projected trees as training data."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from ufal import udpipe

from benchmarks.harness import KEPT, treebank


def parser(path: Path) -> Callable[[], object]:
    """Return a function that parses a tagged file.

    One pass of training will do, since more would not change the parser's speed.
    """
    parse = trained(treebank("en_ewt-small").read_text(encoding="utf-8"), "iterations=1")
    text = path.read_text(encoding="utf-8")
    return lambda: parse(text)


def trained(trees: str, options: str, *, tags_too: bool = False) -> Callable[[str], str]:
    """Return a parser of CoNLL-U. Its model is cached for the same trees and options."""
    key = options + trees + "with a tagger" * tags_too
    path = KEPT / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.udpipe"
    if not path.exists():
        reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
        reader.setText(trees)
        while reader.nextSentence(sentence := udpipe.Sentence()):
            sentences.push_back(sentence)
        held_out, none = udpipe.Sentences(), udpipe.Trainer.NONE
        packed = udpipe.Trainer.train(
            "morphodita_parsito", sentences, held_out, none, options if tags_too else none, options
        )
        KEPT.mkdir(exist_ok=True)
        path.write_bytes(packed)
    model = udpipe.Model.load(str(path))
    default = udpipe.Pipeline.DEFAULT
    tagger = default if tags_too else udpipe.Pipeline.NONE
    return lambda text: udpipe.Pipeline(model, "conllu", tagger, default, "conllu").process(text)
