"""A treebank of an invented language, whose every cell follows from a few rules."""

import random

_STEMS = [first + vowel + last for first in "bdgkm" for vowel in "aiu" for last in "lr"]
NOUNS = {stem: ("Masc", "Fem")[number % 2] for number, stem in enumerate(_STEMS[:20])}
VERBS, ADJECTIVES = [f"{stem}t" for stem in _STEMS[20:25]], [f"{stem}n" for stem in _STEMS[25:]]
_CASES = {"Nom": "", "Acc": "m"}
COLUMNS = {"lemma": 2, "upos": 3, "xpos": 4, "feats": 5, "head": 6, "deprel": 7, "misc": 9}


def _phrase(chance, start, case, verb, label):
    """The determiner has one form for both genders, so only its noun shows its Gender."""
    noun, adjective = chance.choice([*NOUNS]), chance.choice(ADJECTIVES)
    feats, head = f"Case={case}|Gender={NOUNS[noun]}", start + 2
    return [
        ["le", "le", "DET", "D", feats, head, "det"],
        [adjective + "ao"[NOUNS[noun] == "Masc"], adjective, "ADJ", "A", feats, head, "amod"],
        [noun + _CASES[case], noun, "NOUN", "N", feats, verb, label],
    ]


def treebank(count=300):
    """Return sentences as lists of rows. Every third is passive, and the others have an object."""
    chance, sentences = random.Random(0), []
    for number in range(count):
        verb, is_passive = chance.choice(VERBS), number % 3 == 2
        rows = _phrase(chance, 1, "Nom", 4, "nsubj:pass" if is_passive else "nsubj")
        form, voice = (f"{verb}ur", "Pass") if is_passive else (f"{verb}e", "Act")
        rows.append([form, verb, "VERB", "V", f"Voice={voice}", 0, "root"])
        rows += [] if is_passive else _phrase(chance, 5, "Acc", 4, "obj")
        sentences.append([[str(n), *map(str, row), "_", "_"] for n, row in enumerate(rows, 1)])
    return sentences


def as_text(sentences):
    return "".join(
        f"# sent_id = s{number}\n" + "".join("\t".join(row) + "\n" for row in rows) + "\n"
        for number, rows in enumerate(sentences)
    )


def spoiled(*changes):
    """Each change is a sentence's number, a word, a column and the new value."""
    sentences = treebank()
    for number, word, column, value in changes:
        sentences[number][word - 1][COLUMNS[column]] = value
    return as_text(sentences)


def cell(number, word, column):
    return treebank()[number][word - 1][COLUMNS[column]]


def other_gender(feats):
    return feats.replace("Masc", "Fem") if "Masc" in feats else feats.replace("Fem", "Masc")


CLEAN = as_text(treebank())
# One error in each column, by sentence and word.
ERRORS = {
    "upos": (10, 3, "upos", "VERB"),
    "xpos": (21, 2, "xpos", "V"),
    "feats": (30, 1, "feats", other_gender(cell(30, 1, "feats"))),
    "lemma": (40, 4, "lemma", "bal"),
    "subtype": (53, 3, "deprel", "nsubj"),
}
FAULTY = spoiled(*ERRORS.values())
