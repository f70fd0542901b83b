from tests.support.trees import TREEBANK, sentences, with_mistakes
from treeproof.grammar.cross_validation import FOLDS
from treeproof.projection.pairs import Parse, Words
from treeproof.projection.refinement.repair import load_folds, train_fold
from treeproof.projection.rules.pack import Pack
from treeproof.projection.rules.rule_set import RuleSet


def test_a_model_of_damaged_trees_mends_many_of_their_mistakes():
    gold, damaged = sentences(TREEBANK.read_text()), sentences(with_mistakes(TREEBANK.read_text()))
    no_rules = RuleSet(Pack("none", []), labels=False, corrections=False)
    repairer = load_folds([train_fold(damaged, fold) for fold in range(FOLDS)], no_rules)
    parses = [Parse([*tree.heads], [*tree.deprels]) for tree in damaged]
    repaired = repairer.repair([*map(Words.of, damaged)], parses)

    def mistakes(trees):
        pairs = (zip(a.heads, b.heads, strict=True) for a, b in zip(trees, gold, strict=True))
        return sum(ours != right for heads in pairs for ours, right in heads)

    assert mistakes(repaired) < mistakes(damaged) / 2
