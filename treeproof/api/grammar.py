"""The Python API: build a grammar and score parses with it, with no server."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import conllu
import msgspec
from msgspec.structs import asdict

from treeproof.audit.rules.ud import validator_for
from treeproof.checking import parse as parsing
from treeproof.checking import repair
from treeproof.checking.check import Check, Scored
from treeproof.checking.estimates import for_input
from treeproof.checking.outputs import marked
from treeproof.checking.second_opinions import with_opinions
from treeproof.checking.suspects import Ranking, Selection
from treeproof.errors import InputError, Remark, check_choice
from treeproof.formats.conll.sentence import Batch
from treeproof.formats.conll.token_lists import to_token_list
from treeproof.formats.conll.treebanks import gather_treebank
from treeproof.formats.conll.writer import Writer
from treeproof.formats.sources import Source, read_source
from treeproof.grammar.exports import Export
from treeproof.grammar.learning import learn
from treeproof.grammar.results import SentenceResult, WordResult
from treeproof.grammar.scorer import GrammarScorer
from treeproof.methods.encoder.report import Announcer
from treeproof.methods.options import WITH_PROBABILITIES, Options
from treeproof.methods.settings import Settings


@dataclass(frozen=True, slots=True)
class Revision:
    """Another head and label for a word, with its score. Head 0 is the root."""

    head: int
    deprel: str
    score: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Example:
    """A sentence of the treebank in which `word` has the suggested analysis under `head`."""

    sent_id: str | None
    forms: list[str]
    word: int
    head: int


@dataclass(frozen=True, slots=True)
class CellCorrection:
    """The whole new cell, with its probability."""

    value: str
    score: float


@dataclass(frozen=True, slots=True, kw_only=True)
class SuspectCell:
    """A word's subtype, UPOS, XPOS, features or lemma that the treebank speaks against.

    `score` is for ranking, as in an audit. `given_score` is the probability of `value`.
    """

    column: str
    value: str
    score: float
    given_score: float
    correction: CellCorrection
    reasons: list[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class ScoredWord:
    """A higher score means better supported. A flagged word has a revision that scores higher."""

    id: int
    form: str
    head: int
    deprel: str
    score: float
    error_probability: float | None
    flagged: bool
    revision: Revision | None
    likelier_tag: str | None
    alternatives: list[Revision]
    reason: str | None
    examples: list[Example]
    consistency_groups: tuple[str, ...] = ()
    cells: tuple[SuspectCell, ...] = ()
    reason_counts: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class ScoredSentence:
    """`score` is the mean of the words' scores, and `line` is where the sentence starts.

    `index` is its position in its file, from 0. Sentences that were skipped count too.
    """

    sent_id: str | None
    line: int
    score: float
    expected_errors: float | None
    words: list[ScoredWord]
    index: int = 0


@dataclass(frozen=True, kw_only=True)
class Report:
    """`problems` are sentences that were skipped; `warnings` are about input that was read."""

    signature: str
    calibrated: bool
    sentences: list[ScoredSentence]
    problems: list[Remark]
    warnings: list[Remark]
    _scored: list[Scored] = field(repr=False, compare=False)

    def suspects(
        self, top: int | str | None = None, *, threshold: float | None = None
    ) -> list[tuple[ScoredSentence, ScoredWord]]:
        """Return the words with their sentences, most suspect first.

        `top` limits them to a number such as 50 or a share such as "5%", and `threshold` to those
        with that score or a lower one. By default all words are returned.
        """
        ranking = Ranking(Selection.parse(top, threshold) or Selection())
        for batch, results in self._scored:
            ranking.add(batch, results)
        found = [(self.sentences[s.number], s.word.id) for s in ranking.suspects()]
        return [(sentence, sentence.words[word - 1]) for sentence, word in found]

    def to_conllu(self) -> str:
        """Return the input as CoNLL-U, with the results added to MISC."""
        writer = Writer(joining=True)
        return _text(writer.write(*marked(scored, to_conllu=True)) for scored in self._scored)

    def to_token_lists(self) -> list[conllu.TokenList]:
        """Return the sentences that were scored, with the results in each token's `misc`."""
        return [to_token_list(editor) for scored in self._scored for editor in marked(scored)[1]]


@dataclass(frozen=True, kw_only=True)
class Repaired:
    """`text` is the input with each change made and recorded in MISC. `changed` counts them.

    If the parser was estimated, `conclusion` says what came of that.
    """

    text: str
    changed: int
    problems: list[Remark]
    warnings: list[Remark]
    conclusion: str | None = None


@dataclass(frozen=True, kw_only=True)
class Parsed:
    """`text` is the input as CoNLL-U, with its empty cells filled.

    `attached` counts the words whose head or label was predicted. `problems` are the sentences that
    were left as they were.
    """

    text: str
    words: int
    attached: int
    signature: str
    problems: list[Remark]
    warnings: list[Remark]


class Grammar:
    """What trees look like in one treebank. Get one from `build_grammar` or `load_grammar`."""

    def __init__(self, _export: Export, _name: str, _problems: list[Remark]) -> None:
        self._export = _export
        self._grammar = _export.grammar
        self._name = _name
        self._problems = _problems

    def __repr__(self) -> str:
        return f"<Grammar {self._name}@{self.version}, from {self._grammar.words:,} words>"

    @property
    def version(self) -> str:
        return self._grammar.version

    @property
    def problems(self) -> list[Remark]:
        """The sentences that `build_grammar` skipped."""
        return list(self._problems)

    @property
    def encoder_summary(self) -> dict[str, Any] | None:
        """The encoder's name, revision and checksum, and its accuracy on held-out trees."""
        return self._grammar.encoder_summary

    def score(
        self,
        parse: Source,
        *,
        method: str | None = None,
        formula: str = "0",
        revisions: str = "tree",
        profile: str | None = None,
        alternatives: int = 0,
        reasons: bool = False,
        groups: bool = True,
        encoding: str | None = None,
        columns: str | Sequence[str] = (),
        second_opinions: Sequence[Source] = (),
        estimate: str | None = None,
    ) -> Report:
        """Score every word of a file, a folder, CoNLL text or TokenLists.

        `method` is by default encoder if the grammar has one, and otherwise contrast. With a
        `formula`, which weights counts by simulations, it is wall.
        `revisions` says what may be suggested: only what leaves a valid "tree", "any"
        head, or "none". `profile` names a parser's profile, which calibrates the probabilities.
        `alternatives` is how many revisions to list for each word. `reasons` adds a reason and
        examples to each doubtful word, and `groups` adds the ids of consistency groups. `encoding`
        is that of the files, by default UTF-8. `columns` are proofread besides the arcs, and fill
        the words' `cells`: "all", or some of subtype, upos, xpos, feats and lemma.
        `second_opinions` is a list with other parsers' output for the same text. `estimate` is
        the token that `estimate()` gave, and serves in place of a profile.
        """
        asked = {
            "profile": profile,
            "revisions": revisions,
            "alternatives": alternatives,
            "columns": columns,
            "estimate": estimate,
        }
        options = Options.choose(method, str(formula), reasons=reasons, groups=groups, **asked)
        check = Check(_read(parse, second_opinions, encoding), self._scorer(options))
        scorer, scored = check.scorer, list(check)
        return Report(
            signature=scorer.provenance.signature,
            calibrated=bool(scorer.provenance.calibrated),
            sentences=[_sentence(result) for _, results in scored for result in results],
            problems=check.problems,
            warnings=check.warnings,
            _scored=scored,
        )

    def repair(
        self,
        parse: Source,
        *,
        method: str | None = None,
        profile: str | None = None,
        lead: float | None = None,
        force: bool = False,
        encoding: str | None = None,
        rules: str | None = None,
        lang: str | None = None,
        second_opinions: Sequence[Source] = (),
        estimate: str | None = None,
    ) -> Repaired:
        """Apply the revisions that are sure.

        `method` is encoder or contrast, and by default the grammar's own.
        `lead` is how much likelier than the given arc a revision must be. A `profile` brings its
        own default for that, and so does an `estimate`, which is made here if none is given. Input
        that seems to be in another scheme than the grammar's is refused, unless `force` is set.
        `encoding` and `second_opinions` are as for `score`.
        With `rules="ud"`, no change gives the UD validator a new error in the language `lang`.
        """
        validator = validator_for(rules, lang)
        if method is not None:
            check_choice("method", method, WITH_PROBABILITIES)
        scorer = self._scorer(Options(method=method, profile=profile, estimate=estimate))
        batches = list(_read(parse, second_opinions, encoding))
        if not force:
            repair.require_same_scheme(batches, scorer)
        run = repair.Repair(batches, scorer, lead, several_files=True, validator=validator)
        text = _text(repair.as_conllu(run))
        return Repaired(
            text=text,
            changed=run.changed,
            problems=run.problems,
            warnings=run.warnings,
            conclusion=run.conclusion,
        )

    def parse(
        self, text: Source, *, method: str | None = None, encoding: str | None = None
    ) -> Parsed:
        """Give each sentence its tags and its tree, where they are empty.

        `text` is CoNLL with empty cells, or plain text with one tokenised sentence on each line. A
        string with no line break is taken for a path. `method` and `encoding` are as for `repair`.
        """
        if method is not None:
            check_choice("method", method, WITH_PROBABILITIES)
        scorer = self._scorer(Options(method=method))
        run = parsing.Parse(read_source(text, encoding, "optional"), scorer, several_files=True)
        return Parsed(
            text=_text(parsing.as_conllu(run)),
            words=run.words,
            attached=run.attached,
            signature=scorer.provenance.signature,
            problems=run.problems,
            warnings=run.warnings,
        )

    def estimate(
        self,
        parse: Source,
        *,
        method: str | None = None,
        encoding: str | None = None,
        second_opinions: Sequence[Source] = (),
    ) -> dict[str, Any] | None:
        """Estimate how good a parser is, from the first 30,000 words of its output.

        The result has its `las`, and a `token` for `score` and `repair`. It is None if there are
        under 2,000 words, or the grammar is too old. The arguments are as for `repair`.
        """
        if method is not None:
            check_choice("method", method, WITH_PROBABILITIES)
        batches = _read(parse, second_opinions, encoding)
        scorer, _ = for_input(self._scorer(Options(method=method)), batches, always=True)
        return found.to_json() if (found := scorer.provenance.estimate) else None

    def save(self, path: str | PathLike[str]) -> None:
        """Write the file that `load_grammar` and `treeproof grammar import` read."""
        Path(path).write_bytes(self._export.pack())

    def _scorer(self, options: Options) -> GrammarScorer:
        profiles = {profile.name: profile for profile, _ in self._export.profiles}
        if options.profile and options.profile not in profiles:
            raise InputError(
                f'The grammar has no profile "{options.profile}". Make one with `treeproof '
                "calibrate`, and export the grammar again."
            )
        return GrammarScorer(
            self._name, self._grammar, options, profiles.get(options.profile or "")
        )


def build_grammar(
    *treebank: Source,
    simulations: bool = False,
    contrast: bool = True,
    examples: bool = True,
    pos: str = "auto",
    longest_ngram: int = 10,
    encoding: str | None = None,
    encoder: str | PathLike[str] | None = None,
    label_depth: str = "auto",
) -> Grammar:
    """Learn a grammar from files, folders, CoNLL text or TokenLists.

    `simulations` adds the counts that a `formula` needs. `contrast` trains the model that gives
    probabilities. `examples` keeps the treebank's words, to show in reasons. `pos` is the column of
    tags: "upos", "xpos" or "auto". `longest_ngram` limits the parts of rules that are counted.
    `encoding` is that of the files, by default UTF-8. `encoder` is a pretrained model to train too:
    its name on the Hugging Face hub, or its folder. It needs the extra `encoder`. `label_depth` is
    how much of a label counts: "base", "sud", "full" or "auto".
    """
    settings = Settings(
        pos=pos,
        longest_ngram=longest_ngram,
        simulations=simulations,
        contrast=contrast,
        examples=examples,
        encoder=None if encoder is None else fspath(encoder),
        label_depth=label_depth,
    )
    gathered = gather_treebank(
        chain.from_iterable(read_source(source, encoding) for source in treebank)
    )
    learned = learn(gathered, settings, Announcer(logging.getLogger("treeproof").warning))
    return Grammar(Export(learned, []), "treebank", gathered.problems)


def load_grammar(path: str | PathLike[str]) -> Grammar:
    """Open a file from `Grammar.save` or `treeproof grammar export`."""
    return Grammar(Export.unpack(Path(path).read_bytes()), Path(path).stem, [])


def _read(parse: Source, others: Sequence[Source], encoding: str | None) -> Iterable[Batch]:
    if not isinstance(others, list | tuple):
        raise TypeError("second_opinions is a list, with one item for each parser.")
    opinions = [read_source(other, encoding) for other in others]
    return with_opinions(read_source(parse, encoding), opinions)


def _text(chunks: Iterable[bytes]) -> str:
    return b"".join(chunks).decode(errors="surrogateescape")


def _sentence(result: SentenceResult) -> ScoredSentence:
    words = [_word(word) for word in result.words]
    return ScoredSentence(
        sent_id=result.sent_id,
        line=result.line,
        score=result.score,
        expected_errors=result.expected_errors,
        words=words,
        index=result.index or 0,
    )


def _word(result: WordResult) -> ScoredWord:
    return ScoredWord(
        id=result.id,
        form=result.form,
        head=result.head,
        deprel=result.deprel,
        score=result.score,
        error_probability=result.error_probability,
        flagged=result.flagged,
        revision=Revision(**asdict(result.revision)) if result.revision else None,
        likelier_tag=result.likelier_tag.tag if result.likelier_tag else None,
        alternatives=[Revision(**asdict(other)) for other in result.alternatives or ()],
        reason=result.reason,
        reason_counts=msgspec.to_builtins(result.reason_counts) or {},
        examples=[Example(**asdict(example)) for example in result.examples or ()],
        consistency_groups=result.consistency_groups,
        cells=msgspec.convert(result.cells or (), tuple[SuspectCell, ...], from_attributes=True),
    )
