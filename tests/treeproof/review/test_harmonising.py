from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import conllu, is_tree, trees
from treeproof.formats.conll.reader import Upload
from treeproof.progress import no_progress
from treeproof.review.harmonising import preview
from treeproof.review.history import History, Step, edited
from treeproof.review.patterns import Pattern
from treeproof.review.settings import ReviewSettings
from treeproof.review.uploads import Limits, prepare


@given(st.lists(trees(longest=4), min_size=2, max_size=5))
def test_a_variant_leaves_trees_and_holds_wherever_it_was_applied(sentences):
    uploads, settings = [Upload([conllu(*sentences).encode()])], ReviewSettings(mode="consistency")
    dossier = prepare(uploads, settings, None, Limits(10, 100), no_progress).dossier
    sheets = dossier.sheets
    for group, side in ((group, side) for group in dossier.groups for side in (0, 1)):
        pattern = Pattern(group.heading.patterns[side], group.heading.check)
        own = [each for phrase in group.phrases for each in phrase.variants[side].instances]
        assert all(pattern.holds(sheets[each.sentence].tree, each, "upos") for each in own)

        plan = preview(group.heading, group.phrases, side, lambda n: (sheets[n], History()), "upos")
        after = {
            each.sentence: edited(sheets[each.sentence], History(1, [Step("", "", "", each.words)]))
            for each in plan.sentences
        }
        assert all(is_tree(tree.heads) for tree in after.values())
        last = {change["instance"].sentence: change["instance"] for change in plan.changes}
        assert all(pattern.holds(after[n], each, "upos") for n, each in last.items())
        assert plan.changes or plan.left
