"""From a sentence's columns to its words, without the punctuation."""

from treeproof.diagrams.reading.schemes import ERASED, TITLES, action_of
from treeproof.diagrams.reading.tables import Action
from treeproof.diagrams.reading.words import Word
from treeproof.errors import quote
from treeproof.trees.tree import Tree

_PENN_TAGS = {
    "VERB": "VB VBD VBG VBN VBP VBZ MD",
    "NOUN": "NN NNS",
    "PROPN": "NNP NNPS",
    "PRON": "PRP PRP$ WP WP$ WDT EX",
    "ADJ": "JJ JJR JJS",
    "ADV": "RB RBR RBS WRB",
    "ADP": "IN TO RP",
    "DET": "DT PDT",
    "NUM": "CD",
    "CCONJ": "CC",
    "PART": "POS",
    "INTJ": "UH",
    "PUNCT": ". , : `` '' -LRB- -RRB- HYPH",
}
_FROM_PENN = {tag: pos for pos, tags in _PENN_TAGS.items() for tag in tags.split()}
_FROM_UPOS = {pos: pos for pos in _PENN_TAGS} | {"AUX": "VERB", "SCONJ": "ADP", "CONJ": "CCONJ"}
_FROM_UPOS["SYM"] = "SYM"
BRACKETS = ("-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-")
_MOST_LABELS_NOTED = 5


def read_words(tree: Tree, scheme: str, notes: list[str]) -> tuple[Word, list[Word]]:
    """Return an artificial word above the roots, and the sentence's words in order."""
    top = Word(0, 0, "", Action.MAIN)
    top.head = top
    words: dict[int, Word] = {}
    unknown: dict[str, None] = {}
    last, punctuation = top, ""
    has_spacing = "SpaceAfter=No" in "".join(tree.misc)
    columns = zip(tree.forms, tree.upos, tree.xpos, tree.deprels, strict=True)
    for id_, (form, upos, xpos, label) in enumerate(columns, 1):
        # Some formats have Penn tags in the first of the two columns.
        penn = xpos if xpos in _FROM_PENN else upos if upos in _FROM_PENN else ""
        pos = _FROM_UPOS.get(upos) or _FROM_PENN.get(penn, "")
        if (pos == "PUNCT" or label.lower() == "punct") and not _is_word(form):
            last.after, punctuation = last.after or form, form
            continue
        action = action_of(label, scheme)
        if action is None:
            unknown[label] = None
        if action is None or action is Action.MAIN:
            action = Action.MODIFIER
        key = form.lower().replace("’", "'")
        last = words[id_] = Word(id_, id_, form, action, key, pos, penn, label.lower(), punctuation)
        if punctuation == "-" and id_ - 2 in words:
            last.is_hyphenated = _is_hyphen(tree, id_ - 1, has_spacing)
        punctuation = ""
    _link(tree, top, words)
    if unknown:
        labels = ", ".join(map(quote, list(unknown)[:_MOST_LABELS_NOTED]))
        more = " and others" if len(unknown) > _MOST_LABELS_NOTED else ""
        notes.append(f"Unknown in {TITLES[scheme]}, and drawn as a modifier: {labels}{more}.")
    if (roots := sum(root.label != ERASED for root in top.children)) > 1:
        notes.append(f"The parse has {roots} roots. Each has a baseline of its own.")
    return top, list(words.values())


def _is_word(form: str) -> bool:
    return any(map(str.isalnum, form)) and form not in BRACKETS


def _is_hyphen(tree: Tree, id_: int, has_spacing: bool) -> bool:
    """Tell a hyphen from a dash by its spacing, or by its tag if the file has no spacing."""
    if has_spacing:
        return all("SpaceAfter=No" in misc for misc in tree.misc[id_ - 2 : id_])
    return tree.xpos[id_ - 1] == "HYPH"


def _link(tree: Tree, top: Word, words: dict[int, Word]) -> None:
    """Set the heads. A word whose head is punctuation gets the nearest real word above it."""
    nearest = {0: top, **words}
    for id_, word in words.items():
        head, passed = tree.heads[id_ - 1], []
        while head not in nearest:
            passed.append(head)
            head = tree.heads[head - 1]
        word.head = nearest[head]
        word.head.children.append(word)
        for punctuation in passed:
            nearest[punctuation] = word.head
        if word.head is top:
            word.action = Action.MAIN
