import pytest

from treeproof.trees.features import with_feature


@pytest.mark.parametrize(
    ("cell", "name", "value", "expected"),
    [
        ("_", "Case", "Dat", "Case=Dat"),
        ("Case=Dat", "Case", None, "_"),
        ("Case=Dat|NumType=Card", "Number", "Sing", "Case=Dat|Number=Sing|NumType=Card"),
        ("per=3|cas=n", "per", "1", "per=1|cas=n"),
        ("sg|nom", "nom", None, "sg"),
    ],
)
def test_one_feature_changes_and_the_others_stay(cell, name, value, expected):
    assert with_feature(cell, name, value) == expected
