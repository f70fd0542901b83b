"""UDPipe's parser, as a peer: checking a parse should cost less than making it."""

from collections.abc import Callable
from pathlib import Path

from ufal import udpipe

from benchmarks.harness import KEPT, treebank


def parser(path: Path) -> Callable[[], object]:
    """Parse a tagged file."""
    model, text = udpipe.Model.load(str(_trained())), path.read_text(encoding="utf-8")
    no_tagger, default = udpipe.Pipeline.NONE, udpipe.Pipeline.DEFAULT
    return lambda: udpipe.Pipeline(model, "conllu", no_tagger, default, "conllu").process(text)


def _trained() -> Path:
    """With the default network. One pass will do, since more would not change its speed."""
    path = KEPT / "en_ewt-small.udpipe"
    if not path.exists():
        reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
        reader.setText(treebank("en_ewt-small").read_text(encoding="utf-8"))
        while reader.nextSentence(sentence := udpipe.Sentence()):
            sentences.push_back(sentence)
        held_out, none = udpipe.Sentences(), udpipe.Trainer.NONE
        model = udpipe.Trainer.train(
            "morphodita_parsito", sentences, held_out, none, none, "iterations=1"
        )
        KEPT.mkdir(exist_ok=True)
        path.write_bytes(model)
    return path
