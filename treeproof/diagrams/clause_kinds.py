"""Which kind of clause or phrase a verb heads, and which of its conjuncts head their own."""

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word
from treeproof.diagrams.structure import Kind, Role

_NOT_IMPERATIVE = ("s", "ed", "ing")
_IMPERATIVE_ANYWAY = ("ss", "eed")


def kind_of(verb: Word, role: Role) -> Kind:
    """`role` is the role that a word other than a verb would have in the same place."""
    if role is Role.PREDICATE:
        return Kind.MAIN
    if verb.is_infinitive:
        return Kind.INFINITIVE
    if role is Role.MODIFIER:
        is_participle = verb.is_participle and verb.action is not Action.RELATIVE_CLAUSE
        return Kind.PARTICIPLE if is_participle else Kind.TIED
    if verb.child(Action.SUBJECT):
        return Kind.NOUN
    if verb.is_ing:
        return Kind.GERUND
    is_finite = verb.child(Action.AUXILIARY) or verb.penn in ("VBZ", "VBD", "MD")
    return Kind.NOUN if is_finite else Kind.INFINITIVE


def is_separate_clause(conjunct: Word, kind: Kind) -> bool:
    """Tell whether a conjunct is another clause, and not another verb of the same predicate."""
    if not conjunct.is_verb:
        return False
    if kind in (Kind.GERUND, Kind.PARTICIPLE) or conjunct.is_infinitive:
        return True
    return bool(conjunct.child(Action.SUBJECT, Action.EXPLETIVE, Action.MARKER))


def shares_auxiliaries(verb: Word) -> bool:
    """Tell whether conjoined verbs share their auxiliaries.

    They do in "can read and write", but not in "has left and writes".
    """
    conjuncts = verb.all(Action.CONJUNCT)
    return bool(verb.penn and conjuncts) and all(
        each.penn == verb.penn and not each.child(Action.AUXILIARY, Action.SUBJECT)
        for each in conjuncts
    )


def is_appositive_clause(verb: Word) -> bool:
    """Tell whether the clause is like that in "the fact that he lied"."""
    return verb.action is Action.ADJECTIVE_PHRASE and any(
        marker.key in lexicon.NOUN_CLAUSE_MARKERS for marker in verb.all(Action.MARKER)
    )


def is_imperative(verb: Word) -> bool:
    auxiliaries = verb.all(Action.AUXILIARY)
    if auxiliaries:
        return auxiliaries[0].key in ("do", "be")
    if verb.penn or not verb.id:
        return verb.penn == "VB"
    if verb.key in lexicon.BE:
        return verb.key == "be"
    return not verb.key.endswith(_NOT_IMPERATIVE) or verb.key.endswith(_IMPERATIVE_ANYWAY)
