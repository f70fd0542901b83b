"""UD and Stanford hang some function words from content words. A diagram has them on top."""

from itertools import pairwise

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word, having, heads_of

OF_THE_CLAUSE = frozenset(
    (
        Action.SUBJECT,
        Action.AUXILIARY,
        Action.COPULA,
        Action.MARKER,
        Action.EXPLETIVE,
        Action.DETACHED,
        Action.CONJUNCTION,
        Action.PARATAXIS,
        Action.RELATIVE_WORD,
    )
)
_ADVERBIALS = (Action.NOMINAL, Action.PREPOSITION)


def raise_copulas(words: list[Word]) -> None:
    """The copula becomes the predicate, and takes with it what belongs to the whole clause."""
    for word in heads_of(words, Action.COPULA):
        copulas = word.all(Action.COPULA)
        # "The trouble is that he is lazy" has two. More are a parser's error.
        for extra in copulas[2:]:
            extra.action = Action.AUXILIARY
        for copula in copulas[:2]:
            is_outer = copula is not copulas[:2][-1] or _is_clause_of_its_own(word, copula)
            belongs = _is_outside if is_outer else _belongs_to_copula
            moving = [c for c in word.children if c is not copula and belongs(c, word, copula)]
            copula.pos = "VERB"
            copula.rise_over(word, Action.NOUN_CLAUSE if is_outer else _predicative_action(word))
            for child in moving:
                copula.adopt(child)
            if not is_outer and word.is_verb and not word.is_ing:
                word.pos = "ADJ"


def _is_clause_of_its_own(word: Word, copula: Word) -> bool:
    return word.is_verb and any(
        child.label.endswith(":outer")
        or (child.action in OF_THE_CLAUSE and copula.position < child.position < word.position)
        for child in word.children
    )


def _is_outside(child: Word, _: Word, copula: Word) -> bool:
    return child.position < copula.position or child.label.endswith(":outer")


def _predicative_action(word: Word) -> Action:
    if word.child(Action.CASE):
        return Action.NOMINAL
    if word.pos == "ADP":
        return Action.PREPOSITION
    return Action.MODIFIER if word.pos == "ADV" else Action.COMPLEMENT


def _belongs_to_copula(child: Word, word: Word, copula: Word) -> bool:
    action = child.action
    if action in OF_THE_CLAUSE:
        return child.label not in ("preconj", "cc:preconj") or child.position < copula.position
    if action is Action.CONJUNCT:
        return child.is_verb or bool(child.child(Action.COPULA, Action.SUBJECT))
    if action is Action.ADVERB_CLAUSE:
        return child.position < word.position or not _completes(child, word)
    if child.position < copula.position < word.position:
        # Everything before the copula moves, except a preposition's own object, as in "What is it
        # for?"
        return action is not Action.PREPOSITION_OBJECT
    if action in _ADVERBIALS:
        return _is_circumstance(child, word)
    if child.label in ("advmod", "neg") and child.key != "enough":
        if child.key in lexicon.CLAUSE_ADVERBS or child.position > word.position:
            return True
        if word.child(Action.CASE):
            return child.key.endswith("ly") and child.key not in lexicon.ADVERBS_OF_PREPOSITIONS
        return word.is_noun and child.position > copula.position
    return False


def _completes(clause: Word, word: Word) -> bool:
    """Tell whether the clause completes an adjective or an adverb.

    It does in "older than I am", "so tired that he slept" and "too old to run".
    """
    openers = {child.key for child in clause.all(Action.MARKER, Action.AUXILIARY)}
    if word.pos not in ("ADJ", "ADV"):
        return False
    if openers & {"than", "that", "to"}:
        return True
    if clause.is_ing and (prepositions := openers & lexicon.PREPOSITIONS):
        return not _is_circumstantial(min(prepositions), word)
    return "as" in openers and any(child.key == "as" for child in word.children)


def _is_circumstance(phrase: Word, word: Word) -> bool:
    if word.pos not in ("ADJ", "VERB"):
        if phrase.action is Action.PREPOSITION:
            return word.pos == "ADV" or phrase.key in ("during", "until", "since", "because")
        return phrase.label.startswith(("obl", "tmod")) and phrase.position > word.position
    preposition = phrase if phrase.action is Action.PREPOSITION else phrase.child(Action.CASE)
    if preposition is None:
        return phrase.position > word.position
    return _is_circumstantial(preposition.key, word)


def _is_circumstantial(preposition: str, adjective: Word) -> bool:
    return (
        preposition in lexicon.CIRCUMSTANTIAL_PREPOSITIONS
        and adjective.key not in lexicon.ADJECTIVES_WITH_PREPOSITIONS
    )


def sort_markers(words: list[Word]) -> None:
    """UD's `mark` is also the "to" of an infinitive, and the preposition before a gerund."""
    for verb in heads_of(words, Action.MARKER):
        markers = verb.all(Action.MARKER)
        is_gerund = verb.is_ing and not verb.child(Action.SUBJECT)
        is_infinitive = not is_gerund and any(marker.key == "to" for marker in markers)
        for marker in markers:
            if is_infinitive:
                marker.action = Action.AUXILIARY if marker.key == "to" else Action.MARKER
            elif is_gerund:
                if marker.key in _BEFORE_GERUNDS:
                    marker.action = Action.CASE
            elif marker.key in lexicon.PREPOSITIONS and marker.key != "for" and not marker.children:
                marker.action = Action.CASE


_BEFORE_GERUNDS = (
    lexicon.PREPOSITIONS | lexicon.CONJUNCTIVE_PREPOSITIONS | {"instead", "because", "rather"}
)


def raise_prepositions(words: list[Word]) -> None:
    """Make each preposition the head of its object."""
    for word in heads_of(words, Action.CASE):
        if not word.child(Action.CASE):
            continue  # Its only preposition had one too, which is now above both.
        preposition, *others = word.all(Action.CASE)
        moving = [child for child in word.children if _belongs_to_preposition(child, preposition)]
        preposition.rise_over(word, Action.PREPOSITION_OBJECT)
        preposition.pos = "ADP"
        if preposition.action not in (Action.CONJUNCT, Action.MAIN, Action.PARATAXIS):
            preposition.action = Action.PREPOSITION
        for other in others:
            preposition.adopt(other, Action.BESIDE)
        for child in moving:
            preposition.adopt(child)
    for word in words:
        if word.action is Action.PREPOSITION:
            word.pos = "ADP"
        elif word.action in (Action.NOMINAL, Action.INDIRECT_OBJECT) and word.pos == "ADP":
            word.action = Action.PREPOSITION
    for word in having(words, Action.NOMINAL):
        if word.label == "nmod" and word.position < word.head.position:
            word.action = Action.MODIFIER
        elif word.key.endswith(("self", "selves")) and word.head.is_noun:
            word.action = Action.APPOSITIVE
    _join_double_prepositions(words)


def _belongs_to_preposition(child: Word, preposition: Word) -> bool:
    if child.action is Action.CONJUNCT:
        return child.pos == "ADP" or bool(child.child(Action.CASE))
    # A stranded preposition has its object's words before it.
    return child.position < preposition.position < preposition.head.position and (
        child.action in OF_THE_CLAUSE or child.action in (Action.MODIFIER, Action.NOMINAL)
    )


def _join_double_prepositions(words: list[Word]) -> None:
    """Join the prepositions in "from under the bed". UD has two cases, other schemes a chain."""
    for first, second in pairwise(words):
        if (
            first.action is Action.PREPOSITION
            and second.head is first
            and second.pos == "ADP"
            and second.action in (Action.PREPOSITION, Action.PREPOSITION_OBJECT)
        ):
            second.action = Action.BESIDE
