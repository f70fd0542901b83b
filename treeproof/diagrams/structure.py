"""A diagram before it has any geometry: Mayfield's clauses, slots and words."""

from dataclasses import dataclass, field
from enum import StrEnum, auto


class Role(StrEnum):
    SUBJECT = auto()
    PREDICATE = auto()
    OBJECT = auto()
    COMPLEMENT = auto()
    MODIFIER = auto()
    APPENDED = auto()
    CONJUNCTION = auto()
    EXPLETIVE = auto()
    DETACHED = auto()


SLOTS = (Role.SUBJECT, Role.PREDICATE, Role.OBJECT, Role.COMPLEMENT)


class Orientation(StrEnum):
    HORIZONTAL = auto()
    DIAGONAL = auto()
    VERTICAL = auto()
    GERUND = auto()
    BENT = auto()
    DASHED = auto()
    CLAUSE = auto()


class Kind(StrEnum):
    MAIN = auto()
    NOUN = auto()
    # An adverb clause or a relative clause.
    TIED = auto()
    INFINITIVE = auto()
    GERUND = auto()
    PARTICIPLE = auto()


@dataclass(slots=True, eq=False, repr=False)
class Part:
    """A word, with everything that is drawn beside it or attached to it."""

    # 0 for a word that is only understood.
    id: int
    position: float
    text: str
    orientation: Orientation
    # Whether its clause's dashed line ends here.
    is_relative: bool = False
    is_hyphenated: bool = False
    is_auxiliary: bool = False
    beside: list["Part"] = field(default_factory=list)
    expletives: list["Part"] = field(default_factory=list)
    appositives: list["Slot"] = field(default_factory=list)
    modifiers: list["Slot"] = field(default_factory=list)
    # A verb or a preposition may have these. Each verb of a compound predicate may have its own.
    object: "Slot | None" = None
    complement: "Slot | None" = None


@dataclass(slots=True, eq=False, repr=False)
class Slot:
    """One head, or the conjuncts of a fork."""

    heads: list["Part | Clause"] = field(default_factory=list)
    # The conjunctions before each head, by its index. Index 0 holds the "both" of "both ... and".
    conjunctions: dict[int, list[Part]] = field(default_factory=dict)


@dataclass(slots=True, eq=False, repr=False)
class Clause:
    """A clause, or a verbal phrase, which is a clause without a subject."""

    kind: Kind
    predicate: Slot = field(default_factory=Slot)
    subject: Slot | None = None
    # The auxiliaries that all its verbs share.
    auxiliaries: list[Part] = field(default_factory=list)
    object: Slot | None = None
    complement: Slot | None = None
    # The conjunction on its dashed line, or the "to" on its slant.
    openers: list[Part] = field(default_factory=list)
    detached: list[Slot] = field(default_factory=list)
