"""The "there" and "it" that only hold the subject's place, and the "that" before a clause."""

from itertools import pairwise

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import UNDERSTOOD, Word, heads_of

_CLAUSAL = (Action.NOUN_CLAUSE, Action.OPEN_COMPLEMENT, Action.ADVERB_CLAUSE)


def find_delayed_subjects(words: list[Word]) -> None:
    """Find the real subject in "There is a fly" and "It is easy to see".

    "It is raining" has no other subject than "it".
    """
    for verb in heads_of(words, Action.EXPLETIVE):
        fillers = verb.all(Action.COMPLEMENT, Action.OBJECT)
        if fillers and not verb.child(Action.SUBJECT) and verb.has("there", Action.EXPLETIVE):
            fillers[0].action = Action.SUBJECT
    for verb, it in {word.head: word for word in words if word.key == "it"}.items():
        subject = verb.child(Action.SUBJECT)
        if it.action is Action.EXPLETIVE and subject:
            # "We found it hard to stay"
            if subject.position < verb.position < it.position and not verb.child(Action.OBJECT):
                it.action = Action.OBJECT
        elif it.action is Action.EXPLETIVE or (it is subject and _may_delay(verb)):
            clause = _delayed_clause(verb)
            it.action = Action.EXPLETIVE if clause else Action.SUBJECT
            if clause:
                verb.adopt(clause, Action.SUBJECT)


def _may_delay(verb: Word) -> bool:
    if complement := verb.child(Action.COMPLEMENT):
        return complement.key in lexicon.EXTRAPOSING_WORDS
    clause = verb.child(Action.NOUN_CLAUSE)
    if verb.is_passive:  # "It is said that …", but not "It was told that …".
        is_joined = clause and clause.first.before != "," and not verb.after
        return bool(is_joined) and verb.key not in lexicon.VERBS_WITH_A_HEARER
    return bool(verb.key in lexicon.EXTRAPOSING_VERBS and clause and _is_a_statement(clause))


def _is_a_statement(clause: Word) -> bool:
    return clause.has("that", Action.MARKER) or not clause.child(Action.MARKER)


def _delayed_clause(verb: Word) -> Word | None:
    last = verb.child(Action.COMPLEMENT) or verb
    for clause in verb.all(*_CLAUSAL) + last.all(*_CLAUSAL):
        if clause.action is Action.ADVERB_CLAUSE:
            is_nominal = clause.is_infinitive and clause.has("for", Action.MARKER)
        else:
            # Not the complement in "It seems to rain".
            is_nominal = last is not verb or clause.action is Action.NOUN_CLAUSE
        if is_nominal and clause.is_verb and clause.position > last.position:
            return clause
    return None


def supply_that(words: list[Word]) -> None:
    """In "I know you tried", an x stands for the "that" which is left out."""
    next_words = dict(pairwise(words))
    for verb in filter(_may_lack_that, words):
        first = verb.first
        # A word may come before the question word: "to whom you spoke", "exactly what you did".
        opening = first, next_words.get(first, first) if first.pos in ("ADP", "ADV") else first
        is_question = any(word.key in lexicon.QUESTION_WORDS for word in opening)
        is_quotation = first.before or first is verb or first.action is Action.AUXILIARY
        if not (is_question or is_quotation):
            verb.add_understood(UNDERSTOOD, Action.MARKER, first.position - 0.5).key = "that"


def _may_lack_that(verb: Word) -> bool:
    """Tell whether the word heads a finite clause with no conjunction, after its governor."""
    is_in_a_slot = verb.action in (Action.SUBJECT, Action.OBJECT, Action.COMPLEMENT)
    completes = verb.action is Action.ADJECTIVE_PHRASE or (
        verb.action is Action.ADVERB_CLAUSE and verb.head.pos == "ADJ"
    )
    return bool(
        (is_in_a_slot or completes)
        and verb.is_verb
        and verb.position > verb.head.position
        and verb.child(Action.SUBJECT)
        and not (verb.child(Action.MARKER) or verb.is_infinitive or verb.is_ing)
    )
