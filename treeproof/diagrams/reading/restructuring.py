"""The steps that bring the three schemes to one tree."""

from treeproof.diagrams.reading import (
    clauses,
    complements,
    expletives,
    function_words,
    relatives,
    word_classes,
    word_groups,
)
from treeproof.diagrams.reading.collapsed import restore_collapsed_words
from treeproof.diagrams.reading.columns import read_words
from treeproof.diagrams.reading.words import Word
from treeproof.trees.tree import Tree


def restructure(tree: Tree, scheme: str, notes: list[str]) -> Word:
    """Return an artificial word above the main clauses.

    The steps only move words, so no word is lost or doubled.
    """
    top, words = read_words(tree, scheme, notes)
    if scheme == "stanford":
        words += restore_collapsed_words(words)
    word_groups.join_hyphenated_words(words)
    word_groups.separate_titles(words)
    word_groups.join_names(words)
    word_groups.find_correlatives(words)
    word_groups.join_fixed_phrases(words)
    word_groups.attach_conjunctions(words)
    word_classes.find_verbless_participles(words)
    word_classes.find_verbs(words)
    function_words.raise_copulas(words)
    function_words.sort_markers(words)
    function_words.raise_prepositions(words)
    word_groups.clear_leaves(top)
    clauses.separate_main_clauses(top, words, scheme)
    clauses.detach_topics(top)
    clauses.join_by_so(top, words)
    clauses.fill_gapped_clauses(words)
    clauses.find_addresses(words)
    relatives.open_free_relatives(words)
    complements.raise_subjects_of_complements(words)
    expletives.find_delayed_subjects(words)
    complements.fill_slots(words)
    relatives.place_relative_words(words)
    complements.find_complements_after_as(words)
    complements.find_indirect_objects(words)
    clauses.sort_adverb_clauses(words)
    relatives.tie_relative_clauses(words)
    complements.find_direct_objects(words)
    word_classes.find_gerunds(words)
    expletives.supply_that(words)
    clauses.supply_verbs(top, words, notes)
    word_groups.clear_leaves(top)
    return top
