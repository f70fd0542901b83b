"""How clauses are joined to each other, and what they leave understood."""

from itertools import accumulate

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.function_words import OF_THE_CLAUSE
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word, having, heads_of
from treeproof.errors import quote

UNDERSTOOD = "x"
# How many words before its verb, and how many arcs below it, a relative word is looked for.
_RELATIVE_REACH, _RELATIVE_DEPTH = 30, 4
_OF_VERBS = (Action.OBJECT, Action.AUXILIARY, Action.COMPLEMENT, Action.OPEN_COMPLEMENT)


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


def separate_main_clauses(top: Word, words: list[Word]) -> None:
    """Clauses that only stand side by side each get a baseline."""
    semicolons = dict(zip(words, accumulate(word.before == ";" for word in words), strict=True))
    for word in words:
        # spaCy makes the clause before a semicolon a complement of the one after it.
        if word.action is Action.PARATAXIS or (
            word.action is Action.NOUN_CLAUSE and semicolons[word] < semicolons.get(word.head, 0)
        ):
            top.adopt(word, Action.MAIN)


def find_addresses(words: list[Word]) -> None:
    """spaCy has no label for them: they are nouns that commas set off."""
    for word in words:
        if word.label != "npadvmod" or word.action is not Action.NOMINAL or not word.head.is_verb:
            continue
        first = min([word, *word.children], key=lambda each: each.position)
        is_set_off = (
            word.after == "," if word.position < word.head.position else first.before == ","
        )
        if is_set_off and not {word.key, word.key.removesuffix("s")} & lexicon.TIME_NOUNS:
            word.action = Action.DETACHED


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
    for word in having(words, Action.RELATIVE_WORD):
        verb = word.head.child(Action.RELATIVE_CLAUSE) if word.label == "ref" else word.head
        if verb is None or word.key in lexicon.RELATIVE_ADVERBS or word.key == "whose":
            (verb or word.head).adopt(word, Action.MODIFIER)
        elif word.pos == "ADP" and word.children:
            word.action = Action.PREPOSITION
        else:
            host, action = _gap(verb) or (verb, Action.OBJECT)
            host.adopt(word, action)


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
    """Mark the word to which the dashed line runs. Where there is none, it is understood."""
    for index, verb in enumerate(words):
        if verb.action is not Action.RELATIVE_CLAUSE or verb.is_infinitive:
            continue
        for word in words[max(0, index - _RELATIVE_REACH) : index]:
            if word.key in lexicon.RELATIVE_WORDS and _is_under(word, verb):
                word.is_relative = True
                break
        else:
            if verb.head.key not in lexicon.ADVERBIAL_ANTECEDENTS and (gap := _gap(verb)):
                gap[0].add_understood(UNDERSTOOD, gap[1], verb.position).is_relative = True


def _is_under(word: Word, verb: Word) -> bool:
    for _ in range(_RELATIVE_DEPTH):
        word = word.head
        if word is verb:
            break
    return word is verb


def sort_adverb_clauses(words: list[Word]) -> None:
    """An opening "when" is a conjunction, and a participle describes the subject."""
    for head in heads_of(words, Action.ADVERB_CLAUSE, Action.ADJECTIVE_PHRASE):
        subject = head.child(Action.SUBJECT) if head.is_verb else None
        for clause in head.all(Action.ADVERB_CLAUSE, Action.ADJECTIVE_PHRASE):
            if clause.action is Action.ADVERB_CLAUSE:
                for word in clause.all(Action.MODIFIER):
                    if word.key in lexicon.RELATIVE_ADVERBS and word.position < clause.position:
                        word.action = Action.MARKER
            if subject and not subject.is_verb and clause.is_participle:
                subject.adopt(clause, Action.ADJECTIVE_PHRASE)


def supply_verbs(top: Word, words: list[Word], notes: list[str]) -> None:
    """A clause with no verb gets an understood one."""
    verbless = [word for word in heads_of(words, Action.SUBJECT) if not word.is_verb]
    verbless += [
        word
        for word in words
        if word.action in (Action.ADVERB_CLAUSE, Action.RELATIVE_CLAUSE)
        and not word.is_verb
        and word.child(Action.MARKER)
    ]
    fragments = [word for word in top.all(Action.MAIN) if not word.is_verb]
    if fragments:
        notes.append(f"A fragment: {quote(fragments[0].form)} has no verb.")
    for word in dict.fromkeys(verbless + fragments):
        has_subject = bool(word.child(Action.SUBJECT))
        is_joined = has_subject or word.child(Action.CONJUNCT)
        if word.action is Action.MAIN and word.pos == "INTJ" and not is_joined:
            word.action = Action.DETACHED
            continue
        if word.pos in ("ADP", "ADV"):
            action = Action.MODIFIER
        elif has_subject or word.pos == "ADJ" or word.action is not Action.MAIN:
            action = Action.COMPLEMENT
        else:
            action = Action.SUBJECT
        moving = [child for child in word.children if _is_of_the_clause(child)]
        verb = word.add_understood(UNDERSTOOD, Action.MODIFIER, word.position, "VERB")
        verb.rise_over(word, action)
        for child in moving:
            verb.adopt(child)


def _is_of_the_clause(word: Word) -> bool:
    if word.action is Action.CONJUNCT:
        return word.is_verb or bool(word.child(Action.SUBJECT))
    return word.action in OF_THE_CLAUSE
