"""How clauses are joined to each other, and what they leave understood."""

from bisect import bisect
from itertools import accumulate, pairwise

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.function_words import OF_THE_CLAUSE
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import UNDERSTOOD, Word, by_position, heads_of
from treeproof.errors import quote

_UNDER_A_TOPIC = (
    *(Action.APPOSITIVE, Action.NOUN_CLAUSE, Action.RELATIVE_CLAUSE, Action.ADJECTIVE_PHRASE),
    *(Action.CONJUNCT, Action.MODIFIER),
)


def separate_main_clauses(top: Word, words: list[Word], scheme: str) -> None:
    """Clauses that only stand side by side each get a baseline."""
    semicolons = dict(zip(words, accumulate(word.before == ";" for word in words), strict=True))
    for word in words:
        if word.action is Action.PARATAXIS:
            top.adopt(word, Action.MAIN)
        elif word.action is Action.NOUN_CLAUSE and word.position < word.head.position:
            is_cut_off = semicolons[word] < semicolons.get(word.head, 0)
            if is_cut_off or (scheme == "spacy" and _is_run_on(word)):
                top.adopt(word, Action.MAIN)


def _is_run_on(clause: Word) -> bool:
    """spaCy makes the first of two clauses a complement of the second, as it does a quotation."""
    return (
        clause.head.action is Action.MAIN
        and clause.head.key not in lexicon.REPORTING_VERBS
        and not clause.child(Action.MARKER)
        and bool(clause.child(Action.SUBJECT, Action.EXPLETIVE))
        and bool(clause.head.child(Action.SUBJECT, Action.EXPLETIVE))
    )


def detach_topics(top: Word) -> None:
    """In "The old mill - it is empty", the noun phrase stands apart, above the clause."""
    for noun in top.all(Action.MAIN):
        if _is_bare(noun):
            for clause in filter(_is_after_a_dash, noun.all(*_UNDER_A_TOPIC)):
                top.adopt(clause, Action.MAIN)
    for noun, clause in pairwise(top.all(Action.MAIN)):
        if _is_bare(noun) and _is_after_a_dash(clause):
            clause.adopt(noun, Action.DETACHED)
    # A parser may also take the noun phrase for a second subject, or for a modifier.
    for verb in top.all(Action.MAIN):
        subjects = verb.all(Action.SUBJECT)
        if subjects and subjects[-1].first.before in lexicon.DASHES:
            for noun in verb.all(Action.SUBJECT, Action.MODIFIER, Action.NOUN_CLAUSE):
                if _is_bare(noun) and noun.position < subjects[-1].position:
                    noun.action = Action.DETACHED


def _is_bare(word: Word) -> bool:
    return word.is_noun and not word.child(Action.SUBJECT)


def _is_after_a_dash(clause: Word) -> bool:
    first = clause.first
    if not (clause.is_verb and first.before in lexicon.DASHES):
        return False
    is_subordinate = clause.child(Action.MARKER) or first.key in lexicon.RELATIVE_WORDS
    return clause.action is Action.MAIN or bool(clause.child(Action.SUBJECT) and not is_subordinate)


def join_by_so(top: Word, words: list[Word]) -> None:
    """After a comma, "so" and "yet" are conjunctions between two main clauses."""
    mains = top.all(Action.MAIN)
    preceding = {second: first for first, second in pairwise(mains)}
    for word in words:
        if word.key not in ("so", "yet") or word.before != "," or word.children:
            continue
        verb = word.head
        if word.label == "dep":
            verb = mains[min(bisect(mains, word.position, key=by_position), len(mains) - 1)]
        if not (verb.is_verb and word.position < verb.position):
            continue
        if verb in preceding and preceding[verb].position < word.position:
            preceding[verb].adopt(verb, Action.CONJUNCT)
        if verb.action is Action.CONJUNCT and not verb.child(Action.CONJUNCTION):
            verb.adopt(word, Action.CONJUNCTION)


def find_addresses(words: list[Word]) -> None:
    """Find nouns of address. spaCy has no label for them, but commas set them off."""
    for word in words:
        if word.label != "npadvmod" or word.action is not Action.NOMINAL or not word.head.is_verb:
            continue
        first = min([word, *word.children], key=lambda each: each.position)
        is_set_off = (
            word.after == "," if word.position < word.head.position else first.before == ","
        )
        if is_set_off and not {word.key, word.key.removesuffix("s")} & lexicon.TIME_NOUNS:
            word.action = Action.DETACHED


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


def fill_gapped_clauses(words: list[Word]) -> None:
    """In "Tom plays tennis, and Ann golf", UD hangs "golf" from "Ann" as an orphan."""
    for word in words:
        subject = word.head
        is_gapped = word.label == "orphan" and subject.action is Action.CONJUNCT
        if is_gapped and subject.is_noun and subject.head.is_verb:
            moving = [c for c in subject.children if c.label in ("orphan", "cc", "conj")]
            verb = subject.add_understood(UNDERSTOOD, Action.MODIFIER, subject.position, "VERB")
            verb.rise_over(subject, Action.SUBJECT)
            for child in moving:
                is_object = child.is_noun and child.action is Action.MODIFIER
                verb.adopt(child, Action.OBJECT if is_object else None)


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
