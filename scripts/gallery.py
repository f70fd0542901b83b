"""Draw docs/gallery.md and its pictures, from the school-grammar sentences."""

from pathlib import Path

import treeproof
from benchmarks.school.notation import DEVELOPMENT

DOCS = Path(__file__).parents[1] / "docs"
_OPENING = """# Gallery

This page shows how [`diagram`](diagrams.md) draws each construction of English grammar. Use it to
learn to read the diagrams. `make gallery` generates the page and its pictures.
"""
# Each construction's shape, and how its sentences begin.
_CONSTRUCTIONS = {
    "Subject and predicate": (
        "The subject and the predicate stand on a horizontal line, the baseline. A vertical bar "
        "between them crosses that line.",
        "Snow has",
    ),
    "Direct object": (
        "A direct object follows a vertical bar that stops at the baseline.",
        "Tom's sister",
    ),
    "Complement": (
        "A complement follows a line that slants back towards the word that it describes.",
        "The roses",
        "They painted",
        "We elected",
    ),
    "Indirect object": (
        "An indirect object stands on a horizontal line under the verb. An empty slanted line "
        "joins the two.",
        "She gave",
    ),
    "Adjective and adverb": (
        "An adjective or adverb is written on a slanted line under the word that it modifies. Its "
        "own modifiers branch off that line.",
        "A very tall",
    ),
    "Prepositional phrase": (
        "The preposition is written on a slanted line, and its object on a horizontal one.",
        "A big crowd",
    ),
    "Compound parts": (
        "The line forks into a branch for each conjunct. The conjunction is on a dashed line "
        "between them.",
        "Jack and Jill",
        "Ben washed",
        "A black and white",
        "We sent",
    ),
    "Compound sentence": (
        "Each clause has its own baseline, one under the other. A dashed line with a step joins "
        "their verbs.",
        "The road",
    ),
    "Appositive": (
        "An appositive is written in parentheses beside its noun.",
        "We toured",
    ),
    "Participle": (
        "A participle is bent along a slanted line and a horizontal one.",
        "The girl wearing",
    ),
    "Gerund": (
        "A gerund is written on a line with a step. That line stands on a pedestal, which raises "
        "it above the baseline.",
        "Running through",
    ),
    "Infinitive": (
        "An infinitive that acts as a noun stands on a pedestal. One that acts as a modifier "
        "hangs under the line.",
        "We want",
        "I need",
    ),
    "Noun clause": (
        "A noun clause stands on a pedestal. If it has an expletive, such as *that*, this is "
        "written above it.",
        "I know",
    ),
    "Adverb clause": (
        "An adverb clause has its own baseline. Its conjunction is on a dashed line that leads to "
        "the main clause.",
        "We stayed",
    ),
    "Relative clause": (
        "A relative clause has its own baseline. A dashed line joins its pronoun to the noun that "
        "it modifies.",
        "The book that",
    ),
    "Address and expletive": (
        "A form of address or an expletive stands on a separate line above the sentence.",
        "My dear",
        "There is",
    ),
    "Understood word": (
        "A word that the sentence leaves out is drawn as `(you)` or as `x`.",
        "Close the door",
        "While walking",
    ),
    "Question": (
        "A question is drawn with its words in the order of a statement.",
        "What have you",
    ),
    "Several at once": (
        "When a sentence has several constructions, each one keeps its usual shape.",
        "When the rain",
        "I think that",
    ),
}


def files() -> dict[Path, str]:
    page, pictures = [_OPENING], {}
    for name, (shape, *beginnings) in _CONSTRUCTIONS.items():
        page.append(f"## {name}\n\n{shape}\n")
        for number, beginning in enumerate(beginnings, 1):
            [example] = (each for each in DEVELOPMENT if each.text.startswith(beginning))
            picture = f"gallery/{name.lower().replace(' ', '-')}-{number}.svg"
            pictures[DOCS / picture] = treeproof.diagram(example.conllu("ud")).to_svg() + "\n"
            page.append(f"*{example.text}*\n\n![Diagram of: {example.text}]({picture})\n")
    return {DOCS / "gallery.md": "\n".join(page), **pictures}


if __name__ == "__main__":
    (DOCS / "gallery").mkdir(exist_ok=True)
    for old in DOCS.glob("gallery/*.svg"):
        old.unlink()
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
