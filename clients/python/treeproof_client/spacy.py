"""The spaCy component: `nlp.add_pipe("treeproof", config={"grammar": "en"})`."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict
from itertools import pairwise, tee
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc, Token
from spacy.util import minibatch

from treeproof_client._checker import (
    ESTIMATE_WORDS,
    Checked,
    Checker,
    Lines,
    Settings,
    as_text,
    cell,
)
from treeproof_client._verdicts import Arc, Verdict

__all__ = ["to_conllu"]

_NAME, _SIGNATURE = "treeproof", "treeproof_signature"
_COLUMNS = ["ORTH", "LEMMA", "POS", "TAG", "MORPH", "DEP"]


def to_conllu(docs: Doc | Iterable[Doc]) -> str:
    """Write parsed documents as the component sends them, to build a grammar in their scheme."""
    cells = _Cells()
    parses = (_parse(doc, cells) for doc in ([docs] if isinstance(docs, Doc) else docs))
    return as_text(lines for parse in parses for lines in parse.sentences)


class _Cells(dict[int, str]):
    """A cache of the CoNLL-U cell for each of spaCy's string hashes."""

    strings: Any

    def __missing__(self, key: int) -> str:
        self[key] = cell(self.strings[key])
        return self[key]


class _Parse(NamedTuple):
    doc: Doc
    sentences: list[Lines]
    # For each sentence, the index of each of its words in the document.
    tokens: list[list[int]]


def _parse(doc: Doc, cells: _Cells) -> _Parse:
    """Convert a document to the lines of CoNLL-U.

    Whitespace tokens are left out, and their dependents go to the word above them. This reads
    arrays, since making a `Token` for each word would cost more than scoring it.
    """
    parse = _Parse(doc, [], [])
    if not len(doc):
        return parse
    if not doc.has_annotation("DEP"):
        raise ValueError('treeproof checks a parse. Add it after the pipeline\'s "parser".')
    cells.strings = doc.vocab.strings
    columns = doc.to_array(_COLUMNS).tolist()
    offsets, is_space, opens = (
        doc.to_array(["HEAD", "IS_SPACE", "SENT_START"]).view("i8").T.tolist()
    )
    starts = [0, *(i for i in range(1, len(doc)) if opens[i] == 1), len(doc)]
    for start, end in pairwise(starts):
        ids = {i: n for n, i in enumerate((i for i in range(start, end) if not is_space[i]), 1)}
        lines = []
        for i, number in ids.items():
            head = i + offsets[i]
            while is_space[head] and offsets[head]:
                head += offsets[head]
            form, lemma, pos, tag, morph, dep = columns[i]
            lines.append(
                f"{number}\t{cells[form]}\t{cells[lemma]}\t{cells[pos]}\t{cells[tag]}\t"
                f"{cells[morph]}\t{ids.get(head, 0) if offsets[i] else 0}\t{cells[dep]}\t_\t_"
            )
        if lines:
            parse.sentences.append(lines)
            parse.tokens.append(list(ids))
    return parse


class _Component(Pipe):  # type: ignore[misc]
    def __init__(self, name: str, checker: Checker) -> None:
        self.name, self._checker = name, checker

    def __reduce__(self) -> tuple[Any, ...]:
        return _Component, (self.name, self._checker)

    def __call__(self, doc: Doc) -> Doc:
        parse = _parse(doc, _Cells())
        _annotate([parse], self._checker.check(parse.sentences))
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Check each batch in a thread while the next is parsed. All use one grammar version.

        To repair, the start of the stream is read first, so that the parser is estimated once.
        """
        signature = estimate = None
        if self._checker.estimates:
            stream, ahead = tee(stream)
            estimate = self._checker.estimate(_first_sentences(ahead))
            del ahead  # Otherwise `tee` would keep every later document for it.

        def check(parses: Sequence[_Parse]) -> list[Checked]:
            nonlocal signature
            found = self._checker.check(
                [s for p in parses for s in p.sentences], signature, estimate
            )
            signature = signature or next((each.signature for each in found), None)
            return found

        with ThreadPoolExecutor(1) as thread:
            waiting = None
            for docs in minibatch(stream, batch_size):
                cells = _Cells()
                parses = [_parse(doc, cells) for doc in docs]
                finished, waiting = waiting, (parses, thread.submit(check, parses))
                if finished:
                    yield from self._finish(*finished)
            if waiting:
                yield from self._finish(*waiting)

    def _finish(self, parses: Sequence[_Parse], checked: Future[list[Checked]]) -> list[Doc]:
        docs = [parse.doc for parse in parses]
        try:
            _annotate(parses, checked.result())
        except Exception as error:
            self.get_error_handler()(self.name, self, docs, error)
            return []
        return docs


def _first_sentences(docs: Iterable[Doc]) -> list[Lines]:
    sentences: list[Lines] = []
    cells, words = _Cells(), 0
    for doc in docs:
        own = _parse(doc, cells).sentences
        sentences += own
        if (words := words + sum(map(len, own))) >= ESTIMATE_WORDS:
            break
    return sentences


def _annotate(parses: Sequence[_Parse], checked: Iterable[Checked]) -> None:
    """Store each `Verdict` where spaCy keeps extensions' values, as a tuple that it can serialise.

    A head is stored as its distance in characters, which survives merging tokens and documents.
    """
    results = iter(checked)
    for doc, _, sentences in parses:
        data, places = doc.user_data, doc.to_array("IDX").tolist()
        changes = {}
        for tokens, (signature, words, repairs) in zip(sentences, results, strict=False):
            data["._.", _SIGNATURE, None, None] = signature
            for i, word in zip(tokens, words, strict=False):
                revision = old = None
                if new := word.revision:
                    head = tokens[new.head - 1] if new.head else i
                    revision = places[head] - places[i], new.deprel, new.score
                if repairs and (repair := repairs.get(word.id)):
                    old = doc[i].head.idx - places[i], doc[i].dep_, None
                    changes[i] = tokens[repair.head - 1] if repair.head else i, repair.deprel
                tag = word.likelier_tag and str(word.likelier_tag)
                verdict = word.score, word.error_probability, revision, tag, word.reason, old
                data["._.", _NAME, places[i], None] = verdict
        if changes:
            _reattach(doc, changes)


def _reattach(doc: Doc, changes: dict[int, tuple[int, str]]) -> None:
    """Change all arcs at once, since changing them one by one could make a cycle on the way."""
    arcs = doc.to_array(["HEAD", "DEP"])
    for i, (head, label) in changes.items():
        arcs[i] = (head - i) % (1 << 64), doc.vocab.strings.add(label)
    doc.from_array(["HEAD", "DEP"], arcs)


def _verdict(token: Token) -> Verdict[Token] | None:
    def arc(kept: Sequence[Any] | None) -> Arc[Token] | None:
        if not kept or not 0 <= (place := token.idx + kept[0]) < token.doc[-1].idx + 1:
            return None
        head = token.doc.char_span(place, place + 1, alignment_mode="expand")[0]
        return Arc(head=head, deprel=kept[1], score=kept[2])

    if not (kept := token.doc.user_data.get(("._.", _NAME, token.idx, None))):
        return None
    score, error_probability, revision, tag, reason, old = kept
    return Verdict(
        score=score,
        error_probability=error_probability,
        flagged=revision is not None,
        revision=arc(revision),
        likelier_tag=tag,
        reason=reason,
        repaired_from=arc(old),
    )


def _suspects(doc: Doc) -> list[Token]:
    flagged = [(v.score, token.i) for token in doc if (v := _verdict(token)) and v.flagged]
    return [doc[i] for _, i in sorted(flagged)]


Token.set_extension(_NAME, getter=_verdict, force=True)
Doc.set_extension("treeproof_suspects", getter=_suspects, force=True)
Doc.set_extension(_SIGNATURE, default=None, force=True)


@Language.factory(  # type: ignore[untyped-decorator]
    _NAME,
    default_config=asdict(Settings(grammar="_")) | {"grammar": None},
    requires=["token.dep", "token.head"],
    assigns=[f"token._.{_NAME}", "doc._.treeproof_suspects", f"doc._.{_SIGNATURE}"],
)
def _make_component(
    nlp: Language,
    name: str,
    grammar: str | None,
    server: str | None,
    grammar_file: str | None,
    method: str | None,
    profile: str | None,
    reasons: bool,
    repair: bool,
    lead: float | None,
) -> _Component:
    settings = Settings(
        grammar=grammar,
        server=server,
        grammar_file=grammar_file,
        method=method,
        profile=profile,
        reasons=reasons,
        repair=repair,
        lead=lead,
    )
    return _Component(name, Checker(settings))
