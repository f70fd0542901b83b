"""The steps that bring the three schemes to one tree."""

from treeproof.diagrams.reading import clauses, complements, function_words, groups
from treeproof.diagrams.reading.collapsed import restore_collapsed_words
from treeproof.diagrams.reading.columns import read_words
from treeproof.diagrams.reading.words import Word
from treeproof.formats.sentence import Tree


def restructure(tree: Tree, scheme: str, notes: list[str]) -> Word:
    """A word above the main clauses. Steps only move words, so none is lost or doubled."""
    top, words = read_words(tree, scheme, notes)
    if scheme == "stanford":
        words += restore_collapsed_words(words)
    groups.join_names(words)
    groups.join_fixed_phrases(words)
    groups.attach_conjunctions(words)
    clauses.find_verbs(words)
    function_words.raise_copulas(words)
    function_words.sort_markers(words)
    function_words.raise_prepositions(words)
    groups.clear_leaves(top)
    clauses.separate_main_clauses(top, words)
    clauses.find_addresses(words)
    clauses.open_free_relatives(words)
    complements.find_delayed_subjects(words)
    complements.fill_slots(words)
    clauses.place_relative_words(words)
    complements.find_complements_after_as(words)
    complements.find_indirect_objects(words)
    clauses.sort_adverb_clauses(words)
    clauses.tie_relative_clauses(words)
    clauses.supply_verbs(top, words, notes)
    groups.clear_leaves(top)
    return top
