"""What each label of each scheme asks for: Mayfield's table of actions, for three schemes."""

from enum import StrEnum, auto


class Action(StrEnum):
    MAIN = auto()
    SUBJECT = auto()
    OBJECT = auto()
    INDIRECT_OBJECT = auto()
    COMPLEMENT = auto()
    MODIFIER = auto()
    # Hangs on a horizontal, as in "left last week", unless it has a preposition.
    NOMINAL = auto()
    PREPOSITION = auto()
    PREPOSITION_OBJECT = auto()
    AUXILIARY = auto()
    BESIDE = auto()
    APPOSITIVE = auto()
    CONJUNCT = auto()
    CONJUNCTION = auto()
    MARKER = auto()
    EXPLETIVE = auto()
    DETACHED = auto()
    NOUN_CLAUSE = auto()
    ADVERB_CLAUSE = auto()
    RELATIVE_CLAUSE = auto()
    ADJECTIVE_PHRASE = auto()
    # Restructuring turns the rest into one of those above.
    OPEN_COMPLEMENT = auto()
    COPULA = auto()
    CASE = auto()
    COMPOUND = auto()
    NAME = auto()
    FIXED = auto()
    RELATIVE_WORD = auto()
    PARATAXIS = auto()


Table = dict[str, Action]


def _table(**labels: str) -> Table:
    return {label: Action(action) for action, names in labels.items() for label in names.split()}


# The 55 relations of the 2008 manual, those of the paper's Table 3, and those added up to 3.5.
STANFORD = _table(
    main="root",
    subject="subj nsubj nsubjpass csubj csubjpass xsubj",
    object="obj dobj",
    indirect_object="iobj",
    complement="comp acomp attr",
    modifier="dep sdep arg mod amod advmod neg det predet num number quantmod poss punct",
    nominal="tmod npadvmod measure",
    preposition="prep prepc agent",
    preposition_object="pobj pcomp",
    auxiliary="aux auxpass",
    beside="prt possessive goeswith",
    appositive="appos abbrev",
    conjunct="conj",
    conjunction="cc preconj",
    marker="mark complm compl",
    expletive="expl",
    detached="discourse vocative",
    noun_clause="ccomp",
    adverb_clause="advcl purpcl",
    relative_clause="rcmod",
    adjective_phrase="infmod partmod vmod",
    open_complement="xcomp",
    copula="cop",
    compound="nn",
    fixed="mwe",
    relative_word="rel ref",
    parataxis="parataxis",
)

# A subtype that is not listed counts as its type.
UD = _table(
    main="root",
    subject="nsubj csubj",
    object="obj",
    indirect_object="iobj",
    modifier="dep amod advmod det nummod clf nmod:poss orphan punct",
    nominal="obl nmod",
    auxiliary="aux",
    beside="compound:prt goeswith",
    appositive="appos",
    conjunct="conj",
    conjunction="cc",
    marker="mark",
    expletive="expl",
    detached="discourse vocative dislocated reparandum",
    noun_clause="ccomp",
    adverb_clause="advcl",
    relative_clause="acl:relcl advcl:relcl",
    adjective_phrase="acl",
    open_complement="xcomp",
    copula="cop",
    case="case",
    compound="compound nmod:desc",
    name="flat",
    fixed="fixed",
    parataxis="parataxis list",
)
UD_VERSION_1 = _table(
    subject="nsubjpass csubjpass",
    object="dobj",
    modifier="neg remnant",
    auxiliary="auxpass",
    name="name foreign",
    fixed="mwe",
)

# ClearNLP's labels, with those that only spaCy's older models give.
SPACY = _table(
    main="root",
    subject="nsubj nsubjpass csubj csubjpass",
    object="dobj obj",
    indirect_object="dative",
    complement="acomp attr oprd",
    modifier="dep amod advmod neg det predet nummod nmod nounmod quantmod poss punct",
    nominal="npadvmod npmod",
    preposition="prep agent",
    preposition_object="pobj pcomp",
    auxiliary="aux auxpass",
    beside="prt",
    appositive="appos",
    conjunct="conj",
    conjunction="cc preconj",
    marker="mark",
    expletive="expl",
    detached="intj meta",
    noun_clause="ccomp",
    adverb_clause="advcl",
    relative_clause="relcl",
    adjective_phrase="acl",
    open_complement="xcomp",
    case="case",
    compound="compound",
    parataxis="parataxis",
)
