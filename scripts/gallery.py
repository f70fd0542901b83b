"""Draw docs/gallery.md and its pictures, from the school-grammar sentences."""

from pathlib import Path

import treeproof
from benchmarks.school.notation import DEVELOPMENT

DOCS = Path(__file__).parents[1] / "docs"
_OPENING = """# Gallery

How each construction is [drawn](diagrams.md). `make gallery` writes this page.
"""
# Each construction's shape, and how its sentences begin.
_CONSTRUCTIONS = {
    "Subject and predicate": ("A baseline, with a bar that crosses it.", "Snow has"),
    "Direct object": ("A bar that stops at the baseline.", "Tom's sister"),
    "Complement": ("A slant that leans back.", "The roses", "They painted", "We elected"),
    "Indirect object": ("An empty slant and a horizontal, under the verb.", "She gave"),
    "Adjective and adverb": ("A slant. Its own modifiers branch off it.", "A very tall"),
    "Prepositional phrase": ("A slant, with the object on a horizontal.", "A big crowd"),
    "Compound parts": (
        "A fork, with the conjunction on a dashed line.",
        "Jack and Jill",
        "Ben washed",
        "A black and white",
        "We sent",
    ),
    "Compound sentence": ("Stacked baselines, and a dashed step between the verbs.", "The road"),
    "Appositive": ("In parentheses, beside its noun.", "We toured"),
    "Participle": ("Bent along a slant and a horizontal.", "The girl wearing"),
    "Gerund": ("On a step, on a pedestal.", "Running through"),
    "Infinitive": ("On a pedestal as a noun; under the line as a modifier.", "We want", "I need"),
    "Noun clause": ("On a pedestal, with any expletive above it.", "I know"),
    "Adverb clause": ("Its own baseline, and the conjunction on a dashed line.", "We stayed"),
    "Relative clause": ("Its own baseline, and a dashed line to the pronoun.", "The book that"),
    "Address and expletive": ("A detached line above.", "My dear", "There is"),
    "Understood word": ("`(you)` or `x`.", "Close the door", "While walking"),
    "Question": ("In the order of a statement.", "What have you"),
    "Several at once": ("Each keeps its shape.", "When the rain", "I think that"),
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
