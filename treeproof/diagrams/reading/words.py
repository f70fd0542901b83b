"""A parse as a tree of words that can be moved."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter

from treeproof.diagrams.reading import lexicon
from treeproof.diagrams.reading.tables import Action

UNDERSTOOD, YOU = "x", "(you)"
by_position = attrgetter("position")


@dataclass(slots=True, eq=False, repr=False)
class Word:
    # 0 for a word that is only understood.
    id: int
    position: float
    form: str
    action: Action
    # The form in lower case, with a straight apostrophe.
    key: str = ""
    # The word class as in UD, except that an auxiliary is a VERB.
    pos: str = ""
    penn: str = ""
    label: str = ""
    # The punctuation on either side.
    before: str = ""
    after: str = ""
    # Whether a hyphen joins it to the word before.
    is_hyphenated: bool = False
    # Whether a relative clause is tied to this word.
    is_relative: bool = False
    head: "Word" = field(init=False)
    children: list["Word"] = field(default_factory=list)

    def child(self, *actions: Action) -> "Word | None":
        for child in self.children:
            if child.action in actions:
                return child
        return None

    def all(self, *actions: Action) -> list["Word"]:
        """The children with one of these actions, in the order of the sentence."""
        return sorted(
            [child for child in self.children if child.action in actions], key=by_position
        )

    def adopt(self, word: "Word", action: Action | None = None) -> None:
        word.head.children.remove(word)
        word.head, word.action = self, action or word.action
        self.children.append(word)

    def rise_over(self, old_head: "Word", action: Action) -> None:
        """Take the place of a word above this one, which becomes a child with this action."""
        old_head.head.adopt(self, old_head.action)
        self.adopt(old_head, action)

    def add_understood(self, form: str, action: Action, position: float, pos: str = "") -> "Word":
        word = Word(0, position, form, action, form, pos)
        word.head = self
        self.children.append(word)
        return word

    def has(self, key: str, action: Action) -> bool:
        return any(child.key == key and child.action is action for child in self.children)

    @property
    def is_noun(self) -> bool:
        return self.pos in ("NOUN", "PROPN", "PRON")

    @property
    def is_verb(self) -> bool:
        return self.pos == "VERB"

    @property
    def is_passive(self) -> bool:
        return any(child.label.endswith("pass") for child in self.children)

    @property
    def first(self) -> "Word":
        """The first word of its phrase."""
        word = self
        while (child := min([word, *word.children], key=by_position)) is not word:
            word = child
        return word

    @property
    def is_infinitive(self) -> bool:
        return self.has("to", Action.AUXILIARY)

    @property
    def is_ing(self) -> bool:
        """Whether its verbs begin with a form in -ing, as in "having eaten"."""
        auxiliaries = self.all(Action.AUXILIARY)
        first = auxiliaries[0] if auxiliaries else self
        if first.penn.startswith("VB"):
            return first.penn == "VBG"
        return (
            first.is_verb and first.key.endswith("ing") and first.key not in lexicon.NOT_PARTICIPLES
        )

    @property
    def is_participle(self) -> bool:
        """Whether the word is a participle, assuming that it modifies another word."""
        if not self.is_verb or self.child(Action.SUBJECT, Action.MARKER, Action.EXPLETIVE):
            return False
        is_past = self.penn in ("", "VBN", "VBD") and not self.child(Action.AUXILIARY)
        return is_past or self.is_ing


def having(words: Iterable[Word], action: Action) -> list[Word]:
    return [word for word in words if word.action is action]


def heads_of(words: Iterable[Word], *actions: Action) -> list[Word]:
    """Return the heads of the words that have these actions.

    Each head is listed once, so that a step which looks at all its children takes linear time.
    """
    return list({word.head: None for word in words if word.action in actions})
