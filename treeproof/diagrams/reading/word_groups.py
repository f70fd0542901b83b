"""Words that are written together, and the conjunctions between conjuncts."""

from itertools import pairwise

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word, by_position, having, heads_of

# These are written on another word's line, and nothing can hang from them.
_LEAVES = frozenset(
    (Action.AUXILIARY, Action.BESIDE, Action.CONJUNCTION, Action.MARKER, Action.EXPLETIVE)
)


def separate_titles(words: list[Word]) -> None:
    """In "Head of Sales Ann Lee" the title keeps its phrase, and the name is in apposition."""
    for title in heads_of(words, Action.NAME):
        name, *others = title.all(Action.NAME)
        if _has_a_phrase_before(name, title):
            name.action = Action.APPOSITIVE
            for word in others:
                name.adopt(word)
    for title in having(words, Action.COMPOUND):
        name = title.head
        if not _has_a_phrase_before(name, title):
            continue
        is_a_person = name.pos == "PROPN" and name.key not in lexicon.NAMED_PLACES
        if not (title.label == "nmod:desc" or (title.key in lexicon.TITLES and is_a_person)):
            title.action = Action.MODIFIER  # "the Bank of England building"
            continue
        title.rise_over(name, Action.APPOSITIVE)
        title.label, name.label = name.label, "appos"
        for word in [*name.children]:
            if word.action not in (Action.NAME, Action.COMPOUND) or word.position < title.position:
                title.adopt(word)


def _has_a_phrase_before(name: Word, title: Word) -> bool:
    phrases = title.all(Action.PREPOSITION, Action.NOMINAL)
    return any(title.position < phrase.position < name.position for phrase in phrases)


def join_names(words: list[Word]) -> None:
    """Write each name on one line. Its head is its last word that is not a number."""
    for word in having(words, Action.NAME):
        if word.head.action is Action.NAME:
            word.head.head.adopt(word)
    for first in heads_of(words, Action.NAME):
        nouns = [word for word in first.all(Action.NAME) if word.pos != "NUM"]
        _head_group(first, max([first, *nouns], key=by_position), Action.NAME)
    for word in having(words, Action.COMPOUND):
        is_name = word.pos == word.head.pos == "PROPN"
        word.action = Action.BESIDE if is_name else Action.MODIFIER
    for word in having(words, Action.MODIFIER):
        # "New England" in UD, and "page 71" in the others.
        is_name = word.label == "amod" and word.penn == "NNP" and word.head.pos == "PROPN"
        is_number = word.label in ("nummod", "num") and word.position == word.head.position + 1
        if is_name or is_number:
            word.action = Action.BESIDE
    for word in having(words, Action.CASE):
        if word.key in lexicon.POSSESSIVE_ENDINGS:
            word.action = Action.BESIDE


def join_hyphenated_words(words: list[Word]) -> None:
    """Tokenizers divide "well-known" and "mother-in-law", which are written as one word."""
    runs: list[list[Word]] = []
    for previous, word in pairwise(words):
        if word.is_hyphenated:
            if not runs or runs[-1][-1] is not previous:
                runs.append([previous])
            runs[-1].append(word)
    for run in runs:
        inside = set(run)
        head, *others = [word for word in run if word.head not in inside]
        if others:
            continue
        for word in inside - {head}:
            if word.action is not Action.NAME:
                word.action = Action.BESIDE
        if head.label == "amod":
            head.pos = "ADJ"


def join_fixed_phrases(words: list[Word]) -> None:
    """A phrase such as "because of" is headed by its first word."""
    for first, second in pairwise(words):
        if (first.key, second.key) in lexicon.PHRASAL_PREPOSITIONS:
            if first.head is second and second.action is Action.PREPOSITION:
                first.action = Action.FIXED
            elif second.head is first and first.action is Action.PREPOSITION:
                second.action = Action.FIXED
        elif (first.key, second.key) in lexicon.QUANTIFYING_PHRASES:
            if first.head is second.head and second.label == "quantmod":
                first.adopt(second, Action.FIXED)
        elif (first.key, second.key) == ("in", "order"):
            _join_in_order(first, second)
        are_markers = first.action is second.action is Action.MARKER and first.head is second.head
        if are_markers and second.key != "to":
            first.adopt(second, Action.FIXED)
    for word in having(words, Action.MODIFIER):
        if word.head.action is Action.CONJUNCTION:
            word.action = Action.FIXED
    for head in heads_of(words, Action.FIXED):
        _head_group(head, min(head, *head.all(Action.FIXED), key=by_position), Action.FIXED)


def _join_in_order(in_: Word, order: Word) -> None:
    if order.head is in_ and order.action is Action.PREPOSITION_OBJECT:
        verb = order.child(Action.ADJECTIVE_PHRASE, Action.OPEN_COMPLEMENT)
        if verb and verb.is_infinitive:
            verb.rise_over(in_, Action.MARKER)
            verb.action, order.action = Action.ADVERB_CLAUSE, Action.FIXED
    elif in_.action is Action.MARKER and order.head is in_.head:
        in_.adopt(order, Action.FIXED)


def find_correlatives(words: list[Word]) -> None:
    """Find the first halves of "neither ... nor" and "not only ... but", under any label."""
    for word, following in pairwise(words):
        partner = lexicon.CORRELATIVES.get(word.key)
        if not partner or word.action is not Action.MODIFIER:
            continue
        is_pair = word.key == "not"
        if is_pair and not (following.key == "only" and following.head in (word, word.head)):
            continue
        head = word.head
        if word.position < head.position and _is_joined_by(partner, head):
            word.action, word.label = Action.CONJUNCTION, "preconj"
            if is_pair:
                word.adopt(following, Action.FIXED)


def _is_joined_by(conjunction: str, first: Word) -> bool:
    conjuncts = first.all(Action.CONJUNCT)
    return bool(conjuncts) and any(
        word.has(conjunction, Action.CONJUNCTION) for word in (first, *conjuncts)
    )


def _head_group(old: Word, new: Word, action: Action) -> None:
    for member in old.all(action):
        member.action = Action.BESIDE
    if new is not old and old.id:
        new.rise_over(old, Action.BESIDE)
        new.label, old.label = old.label, new.label
        for child in list(old.children):
            new.adopt(child)


def attach_conjunctions(words: list[Word]) -> None:
    """Put each conjunction under the conjunct that it introduces, so that they move together."""
    for head in heads_of(words, Action.CONJUNCTION):
        following = None
        for word in reversed(head.all(Action.CONJUNCTION, Action.CONJUNCT)):
            if word.action is Action.CONJUNCT:
                following = word
            elif following and word.position > head.position:
                following.adopt(word)


def clear_leaves(top: Word) -> None:
    """Move the dependents of a word that cannot have any to the word that it is written beside."""
    pending = list(top.children)
    while pending:
        host = pending.pop()
        leaves = [child for child in host.children if child.children and child.action in _LEAVES]
        for leaf in leaves:
            is_appended = leaf.action in (Action.AUXILIARY, Action.BESIDE)
            for child in list(leaf.children):
                if child.action is Action.BESIDE and not is_appended and not child.children:
                    continue
                host.adopt(child, leaf.action if child.action is Action.CONJUNCT else None)
                if child.action in _LEAVES:
                    leaves.append(child)
        pending += [child for child in host.children if child.children]
