"""Parsing plain text with spaCy, which is an optional extra."""

from typing import Any

from treeproof.errors import InputError, quote

MODEL = "en_core_web_sm"


def parse_text(text: str, model: str = MODEL) -> bytes:
    """Return the parse as CoNLL-U."""
    if not (text := " ".join(text.encode(errors="replace").decode().split())):
        raise InputError("The text is empty.")
    return doc_as_conllu(load_pipeline(model)(text))


def load_pipeline(model: str = MODEL) -> Any:
    try:
        import spacy
    except ImportError:
        raise InputError(
            'Parsing text needs spaCy. In a clone, run pip install ".[spacy]", and then '
            f"python -m spacy download {MODEL}"
        ) from None
    try:
        return spacy.load(model, exclude=["ner"])
    except OSError:
        raise InputError(
            f"spaCy has no model {quote(model, 200)}. Get one: python -m spacy download {MODEL}"
        ) from None


def is_doc(source: object) -> bool:
    return hasattr(source, "sents") and hasattr(source, "vocab")


def doc_as_conllu(parsed: Any) -> bytes:
    """Convert a spaCy Doc or Span. A word whose head lies outside the Span becomes a root."""
    if not parsed[:].doc.has_annotation("DEP"):
        raise InputError("spaCy has not parsed this text. Use a model that has a parser.")
    lines = []
    inside = {token.i for token in parsed if not token.text.isspace()}
    for sentence in parsed.sents:
        words = [token for token in sentence if token.i in inside]
        ids = {word.i: id_ for id_, word in enumerate(words, 1)}
        for word in words:
            head = 0 if word.head == word else ids.get(word.head.i, 0)
            cells = [
                ids[word.i],
                word.text,
                word.lemma_,
                word.pos_,
                word.tag_,
                "_",
                head,
                word.dep_,
            ]
            cells += ["_", "_" if word.whitespace_ else "SpaceAfter=No"]
            lines.append("\t".join(" ".join(str(cell).split()) or "_" for cell in cells))
        lines.append("")
    return "\n".join([*lines, ""]).encode()
