"""The log of a review's decisions, and the checked trees from which a profile is fitted."""

from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

from msgspec.structs import asdict

from treeproof.audit.findings import ARCS_FORMAT, FORMAT, finding_id
from treeproof.formats.conll.pairing.pairs import Pair
from treeproof.json_objects import Json
from treeproof.review.stored.groups import Group, Phrase
from treeproof.review.stored.history import VERDICTS, History, Step, edited
from treeproof.review.stored.sentences import WHOLE_SENTENCE, StoredSentence, tags_of
from treeproof.review.views import attribution, describe_steps
from treeproof.trees.corrections import cells_of

Sentences = Sequence[tuple[StoredSentence, History]]


def decision_log(sentences: Sentences, groups: Iterable[tuple[Group, History]]) -> Json:
    """List the decisions in force, oldest first, in the form that `treeproof apply` reads."""
    decisions = [each for pair in sentences for each in _decisions(*pair)]
    verdicts = [each for pair in groups for each in _verdicts(*pair)]
    checked = [
        {**asdict(sentence.places[0]), **attribution(history.latest_choices()[WHOLE_SENTENCE].step)}
        for sentence, history in _checked(sentences)
    ]
    lists = {"decisions": decisions, "verdicts": verdicts, "checked_sentences": checked}
    version = FORMAT if any("given" in each for each in decisions) else ARCS_FORMAT
    return {"format": version} | {k: sorted(v, key=itemgetter("time")) for k, v in lists.items()}


def _decisions(sentence: StoredSentence, history: History) -> Iterator[Json]:
    tree, (place, *copies) = sentence.tree, sentence.places
    for word, (choice, step) in history.latest_choices().items():
        if word != WHOLE_SENTENCE:
            finding = sentence.scores.finding(word)
            changed = choice.revision.other_cells if choice.revision else ()
            given = {column: cells_of(tree, column)[word - 1] for column in changed}
            yield {
                "id": finding_id(tree, word),
                **asdict(place),
                "word": word,
                "form": tree.forms[word - 1],
                "head": tree.heads[word - 1],
                "deprel": tree.deprels[word - 1],
                "tag": tags_of(tree)[word - 1],
                **({"given": given} if given else {}),
                "forms": tree.forms,
                "decision": choice.decision,
                "revision": choice.revision,
                "consistency_groups": finding.groups if finding else [],
                "copies": copies,
                **attribution(step),
            }


def _verdicts(group: Group, history: History) -> Iterator[Json]:
    verdicts = history.verdicts()
    for number, step in verdicts.items():
        phrase = group.phrases[number - 1] if number else None
        covered = [phrase] if phrase else [p for p in group.phrases if p.number not in verdicts]
        yield {
            "group": group.summary.id,
            "patterns": group.summary.patterns,
            "phrase": phrase.text if phrase else None,
            "context": phrase.context if phrase else None,
            "verdict": step.verdict,
            "places": [each for phrase in covered for each in _places(phrase)],
            **attribution(step),
        }


def _places(phrase: Phrase) -> Iterator[Json]:
    """Say where the upload has each variant, so that the trees can be corrected in the files."""
    for name, variant in zip(VERDICTS, phrase.variants, strict=False):
        for each in variant.instances:
            where = {"file": each.file, "line": each.line, "start": each.start, "end": each.end}
            yield where | {"text": phrase.text, "variant": name, "analysis": variant.analysis}


def full_history(sentences: Sentences, groups: Iterable[tuple[Group, History]]) -> Json:
    """List every step, oldest first. Those that were replaced or undone are among them."""
    on_words = [
        asdict(sentence.places[0])
        | {"sentence": sentence.number, "form": sentence.form_of(each["word"])}
        | each
        | fate
        for sentence, history in sentences
        for step, fate in _all_steps(history)
        for each in describe_steps([step])
    ]
    on_groups = [
        {"group": group.summary.id, "phrase": step.phrase, "verdict": step.verdict}
        | attribution(step)
        | fate
        for group, history in groups
        for step, fate in _all_steps(history)
    ]
    lists = {"decisions": on_words, "verdicts": on_groups}
    return {key: sorted(entries, key=itemgetter("time")) for key, entries in lists.items()}


def _all_steps(history: History) -> Iterator[tuple[Step, Json]]:
    yield from ((step, {}) for step in history.steps)
    for each in history.undone:
        yield each.step, {"undone": {"author": each.author, "time": each.time}}


def checked_pairs(sentences: Sentences) -> list[Pair]:
    """Return each sentence that was checked whole, as it was uploaded and as it should be."""
    return [
        Pair(sentence.uploaded, edited(sentence, history))
        for sentence, history in _checked(sentences)
    ]


def _checked(sentences: Sentences) -> Sentences:
    return [pair for pair in sentences if pair[1].is_decided(WHOLE_SENTENCE)]
