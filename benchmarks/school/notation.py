"""Reading sentences.txt. The first lines of that file describe its notation."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROWS = {"spacy": "sp", "stanford": "sd", "ud": "ud"}


def _pairs(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


_ROLES = _pairs(
    "s=subject p=predicate o=object c=complement m=modifier a=appended j=conjunction e=expletive "
    "d=detached"
)
_MARKS = _pairs("-=horizontal /=diagonal :=dashed ~=bent ^=gerund *=clause")
_UNMARKED = {"m": "diagonal", "j": "dashed"}
_RENAMED = {
    "sd": _pairs(
        "ROOT=root compound=nn nummod=num relcl=rcmod case=possessive dative=iobj acl=vmod "
        "intj=discourse agent=prep oprd=xcomp attr=xcomp"
    ),
    "ud": _pairs(
        "dobj=obj nn=compound num=nummod rcmod=acl:relcl possessive=case poss=nmod:poss "
        "nsubjpass=nsubj:pass auxpass=aux:pass neg=advmod prt=compound:prt acomp=xcomp vmod=acl "
        "infmod=acl predet=det:predet tmod=obl:tmod npadvmod=obl:npmod complm=mark"
    ),
}
# The first pattern that a word matches gives its tag.
_TAGS = {
    "[.?!]": ".",
    ",": ",",
    ";": ":",
    "the|an?|every|some|any|no|this": "DT",
    "i|you|he|she|it|we|they|me|him|us": "PRP",
    "my|your|his|her|our|their": "PRP$",
    "who|whom|what|whoever": "WP",
    "which": "WDT",
    "whose": "WP$",
    "when|whenever|where|why|how": "WRB",
    "and|n?or|but": "CC",
    "to": "TO",
    "'s": "POS",
    "two|three|ten": "CD",
    "of|in|on|at|by|for|with|without|after|before|across|over|through|near|about|during|out|as|than"
    "|because|if|although|until|whether|while": "IN",
    "will|would|should|must|may|can": "MD",
    "is|has": "VBZ",
    "am|are|have|do": "VBP",
    "be": "VB",
    "been": "VBN",
    "was|were|had|did|.{2,}ed": "VBD",
    ".{2,}ing": "VBG",
    "not|n't|never|always|often|very|quite|too|almost|rather|here|again|.+ly": "RB",
}
_UPOS = _pairs(
    ".=PUNCT ,=PUNCT :=PUNCT DT=DET PDT=DET PRP=PRON PRP$=PRON WP=PRON WP$=PRON WDT=PRON EX=PRON "
    "WRB=ADV RB=ADV CC=CCONJ TO=PART POS=PART CD=NUM IN=ADP RP=ADP MD=AUX NN=NOUN NNS=NOUN "
    "NNP=PROPN JJ=ADJ JJR=ADJ JJS=ADJ UH=INTJ"
)


class Example(NamedTuple):
    construction: str
    forms: list[str]
    tags: list[str]
    rows: dict[str, list[str]]

    @property
    def text(self) -> str:
        return re.sub(r" (?=[.,;?!']|n't)", "", " ".join(self.forms))

    @property
    def ids(self) -> list[int]:
        """The id of the root, and of each word that the rows have a cell for."""
        return [0, *(n for n, tag in enumerate(self.tags, 1) if tag not in ".,:")]

    def placements(self) -> list[tuple[int, str, int, str]]:
        """Return each word's id, role, parent and orientation."""
        ids, placements = self.ids, []
        for word, cell in zip(ids[1:], self.rows["rk"], strict=True):
            role, parent, mark = re.split(r"(\d+)", cell)
            orientation = _MARKS[mark] if mark else _UNMARKED.get(role, "horizontal")
            placements.append((word, _ROLES[role], ids[int(parent)], orientation))
        return placements

    def arcs(self, scheme: str) -> list[tuple[int, str]]:
        """Return each token's head and label in this scheme."""
        ids, arcs = self.ids, {}
        for row in ROWS.values():
            if row in self.rows:
                for word, cell in zip(ids[1:], self.rows[row], strict=True):
                    label = cell.rstrip("0123456789")
                    arcs[word] = ids[int(cell.removeprefix(label) or 0)], label
            else:
                for word, (head, label) in arcs.items():
                    is_mark = row == "ud" and label == "aux" and self.tags[word - 1] == "TO"
                    arcs[word] = head, "mark" if is_mark else _RENAMED[row].get(label, label)
            if row == ROWS[scheme]:
                break
        [root] = (word for word, (head, _) in arcs.items() if not head)
        return [arcs.get(word, (root, "punct")) for word in range(1, len(self.forms) + 1)]

    def conllu(self, scheme: str, *, upos: bool = True, xpos: bool = True) -> str:
        lines = []
        for word, (head, label) in enumerate(self.arcs(scheme), 1):
            form, tag = self.forms[word - 1], self.tags[word - 1]
            tags = _universal(tag, label) if upos else "_", tag if xpos else "_"
            lines.append("\t".join([str(word), form, "_", *tags, "_", str(head), label, "_", "_"]))
        return "\n".join(lines) + "\n\n"


def _universal(tag: str, label: str) -> str:
    if tag.startswith("VB"):
        return "AUX" if label.startswith(("aux", "cop")) else "VERB"
    return "SCONJ" if tag == "IN" and label in ("mark", "complm") else _UPOS[tag]


def _tagged(token: str, is_first: bool) -> tuple[str, str]:
    form, _, tag = token.partition("/")
    guesses = (guess for words, guess in _TAGS.items() if re.fullmatch(words, form.lower()))
    noun = "NNP" if form[0].isupper() and not is_first else "NNS" if form[-1] == "s" else "NN"
    return form, tag or next(guesses, noun)


def read(text: str) -> Iterator[Example]:
    construction = ""
    for block in text.strip().split("\n\n"):
        lines = [line.strip() for line in block.splitlines()]
        if lines[0].startswith("## "):
            construction = lines[0].removeprefix("## ")
        if lines := [line for line in lines if not line.startswith("#")]:
            tokens = [_tagged(token, n == 0) for n, token in enumerate(lines[0].split())]
            forms, tags = map(list, zip(*tokens, strict=True))
            rows = {name: cells for name, *cells in map(str.split, lines[1:])}
            yield Example(construction, forms, tags, rows)


EXAMPLES = list(read(Path(__file__).with_name("sentences.txt").read_text(encoding="utf-8")))
DEVELOPMENT, TEST = EXAMPLES[0::2], EXAMPLES[1::2]
