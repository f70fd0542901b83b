"""Which words act as verbs. A tagger goes by a word's form, but a diagram goes by its use."""

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word, heads_of

_OF_VERBS = (Action.OBJECT, Action.AUXILIARY, Action.COMPLEMENT, Action.OPEN_COMPLEMENT)
_OF_NOUNS = ("det", "amod", "compound", "nn", "nummod", "num")
_NOUN_SLOTS = (Action.SUBJECT, Action.OBJECT, Action.PREPOSITION_OBJECT)


def find_verbs(words: list[Word]) -> None:
    """A word with a verb's dependents is a verb, even if its tag is wrong or missing."""
    for word in heads_of(words, Action.SUBJECT, *_OF_VERBS):
        if word.is_verb or word.child(Action.COPULA):
            continue
        is_small_clause = word.action in (Action.NOUN_CLAUSE, Action.OPEN_COMPLEMENT)
        is_described = word.pos in ("ADJ", "ADV", "ADP", "NUM") or any(
            child.label in ("det", "amod", "case") for child in word.children
        )
        if word.child(Action.AUXILIARY) or (
            not is_described
            and word.action is not Action.PREPOSITION
            and (word.child(Action.OBJECT) or not (is_small_clause and word.pos))
        ):
            word.pos, word.penn = "VERB", ""


def find_verbless_participles(words: list[Word]) -> None:
    """In "is gone" a participle is an adjective, and in "the injured" a noun."""
    for word in words:
        if not word.is_verb or word.child(Action.SUBJECT, Action.COPULA, *_OF_VERBS):
            continue
        if word.label == "acomp" or (word.label == "oprd" and word.penn == "VBN"):
            word.pos = "ADJ"
        elif word.action in _NOUN_SLOTS and any(child.label == "det" for child in word.children):
            word.pos = "NOUN"


def find_gerunds(words: list[Word]) -> None:
    """Taggers call the subject of "Swimming is fun" a noun."""
    for word in words:
        if word.key in lexicon.ACTIVITIES and word.pos == "NOUN":
            action = word.head.action if word.action is Action.CONJUNCT else word.action
            if action in (*_NOUN_SLOTS, Action.COMPLEMENT) and not any(
                child.label in _OF_NOUNS for child in word.children
            ):
                word.pos, word.penn = "VERB", "VBG"
