from hypothesis import given
from hypothesis import strategies as st

from tests.support.trees import conllu, is_tree, trees
from treeproof.formats.conll.reader import Upload
from treeproof.progress import no_progress
from treeproof.review.editing.patterns import Pattern
from treeproof.review.editing.preview import preview_variant
from treeproof.review.preparation.uploads import Limits, prepare
from treeproof.review.settings import ReviewSettings
from treeproof.review.stored.history import History, Step, edited


@given(st.lists(trees(longest=4), min_size=2, max_size=5))
def test_a_variant_leaves_trees_and_holds_wherever_it_was_applied(sentences):
    uploads, settings = [Upload([conllu(*sentences).encode()])], ReviewSettings(mode="consistency")
    snapshot = prepare(uploads, settings, None, Limits(10, 100), no_progress).snapshot
    sentences = snapshot.sentences
    for group, side in ((group, side) for group in snapshot.groups for side in (0, 1)):
        pattern = Pattern(group.summary.patterns[side], group.summary.check)
        own = [each for phrase in group.phrases for each in phrase.variants[side].instances]
        assert all(pattern.matches(sentences[each.sentence].tree, each, "upos") for each in own)

        plan = preview_variant(
            group.summary, group.phrases, side, lambda n: (sentences[n], History()), "upos", ()
        )
        after = {
            each.sentence: edited(
                sentences[each.sentence], History(1, [Step("", "", "", each.words)])
            )
            for each in plan.sentences
        }
        assert all(is_tree(tree.heads) for tree in after.values())
        last = {change["instance"].sentence: change["instance"] for change in plan.changes}
        assert all(pattern.matches(after[n], each, "upos") for n, each in last.items())
        assert plan.changes or plan.left
