"""Which slot a verb's dependents fill, where a school grammar and the schemes disagree."""

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word, by_position, heads_of

_CLAUSAL = (Action.NOUN_CLAUSE, Action.OPEN_COMPLEMENT)


def raise_subjects_of_complements(words: list[Word]) -> None:
    """In "Why is the sky blue?", spaCy may hang the subject from the adjective."""
    for word in heads_of(words, Action.SUBJECT):
        if word.action is Action.COMPLEMENT and not word.is_verb:
            action = Action.OBJECT if word.head.child(Action.SUBJECT) else Action.SUBJECT
            for subject in word.all(Action.SUBJECT):
                word.head.adopt(subject, action)


def fill_slots(words: list[Word]) -> None:
    """Make each clausal complement of a verb its object, its complement or a modifier."""
    for head in heads_of(words, *_CLAUSAL):
        clauses = head.all(*_CLAUSAL)
        if not head.is_verb:
            for clause in clauses:
                clause.action = _under_another_word(clause)
            continue
        object_ = head.child(Action.OBJECT) or _raise_subject(clauses[-1], head)
        indirect = head.child(Action.INDIRECT_OBJECT)
        is_linking = head.key in lexicon.LINKING_VERBS or head.is_passive
        is_full = bool(head.child(Action.COMPLEMENT))
        for clause in clauses:
            if not clause.is_verb and not clause.child(Action.SUBJECT):
                clause.action = Action.COMPLEMENT
            elif is_full:
                clause.action = Action.ADVERB_CLAUSE
            elif clause.child(Action.SUBJECT):
                if object_ and not indirect and object_.position < clause.position:
                    object_.action = Action.INDIRECT_OBJECT
                clause.action = Action.COMPLEMENT if head.key in lexicon.BE else Action.OBJECT
            elif object_ and _describes_object(clause):
                object_.adopt(clause, Action.ADJECTIVE_PHRASE)
            elif object_ or is_linking:
                clause.action = Action.COMPLEMENT
            elif indirect and clause.action is Action.OPEN_COMPLEMENT:
                indirect.action, clause.action = Action.OBJECT, Action.COMPLEMENT
            elif clause.penn == "VBN" and not clause.child(Action.AUXILIARY):
                clause.pos, clause.action = "ADJ", Action.COMPLEMENT
            elif head.key in lexicon.MOTION_VERBS:
                clause.action = Action.ADVERB_CLAUSE
            else:
                clause.action = Action.OBJECT


def _under_another_word(clause: Word) -> Action:
    if clause.head.pos == "ADP":
        return Action.PREPOSITION_OBJECT
    if clause.head.is_noun:
        return Action.ADJECTIVE_PHRASE
    return Action.ADVERB_CLAUSE if clause.is_verb else Action.MODIFIER


def _describes_object(verb: Word) -> bool:
    """This holds in "saw a deer crossing", but not in "made him laugh"."""
    is_marked = verb.is_ing or verb.penn == "VBN" or verb.key.endswith("ed")
    return is_marked and verb.is_participle and verb.penn != "VB"


def _raise_subject(clause: Word, verb: Word) -> Word | None:
    """In "made us happy" and "want us to stay", "us" is the object of the first verb."""
    subject = clause.child(Action.SUBJECT)
    if not subject or clause.child(Action.MARKER) or subject.position < verb.position:
        return None
    is_bare = (
        verb.key in lexicon.SMALL_CLAUSE_VERBS
        and not clause.child(Action.AUXILIARY)
        and clause.penn in ("VB", "VBG", "VBN", "")
        and subject.key not in ("i", "he", "she", "we", "they")
        and (clause.key not in lexicon.BE or clause.key in ("be", "being"))
    )
    if clause.is_verb and not (clause.is_infinitive or is_bare or clause.label == "xcomp"):
        return None
    verb.adopt(subject, Action.OBJECT)
    return subject


def find_complements_after_as(words: list[Word]) -> None:
    """In "elected him as secretary", "as" is an expletive before the object complement."""
    for word in words:
        if word.key != "as" or word.action is not Action.PREPOSITION:
            continue
        verb = word.head.head if word.head.action is Action.OBJECT else word.head
        complement = word.child(Action.PREPOSITION_OBJECT, Action.MODIFIER)
        if (
            complement
            and verb.key in lexicon.NAMING_VERBS
            and verb.is_verb
            and verb.position < word.position
            and not verb.child(Action.COMPLEMENT)
            and (verb.child(Action.OBJECT) or verb.is_passive or verb.is_participle)
        ):
            verb.adopt(complement, Action.COMPLEMENT)
            complement.adopt(word, Action.EXPLETIVE)


def find_indirect_objects(words: list[Word]) -> None:
    """Of two plain objects after a verb, the first is indirect."""
    for verb in heads_of(words, Action.OBJECT):
        objects = [child for child in verb.children if child.action is Action.OBJECT]
        if len(objects) == 2 and not verb.child(Action.INDIRECT_OBJECT):
            first, second = sorted(objects, key=by_position)
            indirect = first if first.position > verb.position else second
            if not indirect.is_verb:
                indirect.action = Action.INDIRECT_OBJECT


def find_direct_objects(words: list[Word]) -> None:
    """Make a lone indirect object direct.

    UD has an indirect object in "ask a friend". School grammar has none without a direct object.
    """
    for verb in heads_of(words, Action.INDIRECT_OBJECT):
        if verb.is_verb and not verb.child(Action.OBJECT) and not verb.is_passive:
            verb.all(Action.INDIRECT_OBJECT)[0].action = Action.OBJECT
