"""Relative clauses, and the place in them of the relative word."""

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import UNDERSTOOD, Word, having, heads_of

# How many words before its verb, and how many arcs below it, a relative word is looked for.
_RELATIVE_REACH, _RELATIVE_DEPTH = 30, 4


def open_free_relatives(words: list[Word]) -> None:
    """In "what he said", UD has a clause under "what". It is a noun clause with "what" in it."""
    for word in heads_of(words, Action.RELATIVE_CLAUSE):
        verb = word.child(Action.RELATIVE_CLAUSE)
        if verb and word.key in lexicon.FREE_RELATIVES:
            moving = word.all(Action.CONJUNCT, Action.CONJUNCTION)
            verb.rise_over(word, Action.RELATIVE_WORD)
            for child in moving:
                verb.adopt(child)
            if verb.action is Action.MODIFIER:
                is_linked = verb.head.key in lexicon.BE
                verb.action = Action.COMPLEMENT if is_linked else Action.ADVERB_CLAUSE


def place_relative_words(words: list[Word]) -> None:
    """A relative word whose label gives it no function fills the gap in its clause."""
    for word in having(words, Action.MARKER):
        if (
            word.key == "that"
            and word.head.action is Action.RELATIVE_CLAUSE
            and _antecedent_gap(word.head)
        ):
            word.action = Action.RELATIVE_WORD
    for word in having(words, Action.RELATIVE_WORD):
        verb = word.head.child(Action.RELATIVE_CLAUSE) if word.label == "ref" else word.head
        if verb is None or word.key in lexicon.RELATIVE_ADVERBS or word.key == "whose":
            (verb or word.head).adopt(word, Action.MODIFIER)
        elif word.pos == "ADP" and word.children:
            word.action = Action.PREPOSITION
        else:
            host, action = _gap(verb) or (verb, Action.OBJECT)
            host.adopt(word, action)


def _antecedent_gap(verb: Word) -> tuple[Word, Action] | None:
    """Return the gap in the clause that the antecedent would fill, if there is one."""
    return None if verb.head.key in lexicon.ADVERBIAL_ANTECEDENTS else _gap(verb)


def _gap(verb: Word) -> tuple[Word, Action] | None:
    if not verb.child(Action.SUBJECT):
        return verb, Action.SUBJECT
    for preposition in verb.all(Action.PREPOSITION):
        if not preposition.children:
            return preposition, Action.PREPOSITION_OBJECT
    filler = verb.child(Action.OBJECT, Action.COMPLEMENT)
    if filler and filler.is_infinitive and not filler.child(Action.OBJECT, Action.COMPLEMENT):
        return filler, Action.OBJECT
    if not filler:
        return verb, Action.COMPLEMENT if verb.key in lexicon.BE else Action.OBJECT
    return None


def tie_relative_clauses(words: list[Word]) -> None:
    """Mark the relative word, at which the dashed line ends. Add an understood one if needed."""
    for index, verb in enumerate(words):
        if verb.action is not Action.RELATIVE_CLAUSE or verb.is_infinitive:
            continue
        for word in words[max(0, index - _RELATIVE_REACH) : index]:
            if word.key in lexicon.RELATIVE_WORDS and _is_under(word, verb):
                word.is_relative = True
                break
        else:
            if gap := _antecedent_gap(verb):
                gap[0].add_understood(UNDERSTOOD, gap[1], verb.position).is_relative = True


def _is_under(word: Word, verb: Word) -> bool:
    for _ in range(_RELATIVE_DEPTH):
        word = word.head
        if word is verb:
            break
    return word is verb
