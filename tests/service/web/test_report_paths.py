import re

import pytest

from tests.support.reviews import BROKEN, PENN, TOWN_HALLS


@pytest.mark.parametrize(
    ("command", "trees"),
    [
        ("check --grammar=example --server={}", TOWN_HALLS + BROKEN),
        ("audit", TOWN_HALLS + BROKEN),
        ("consistency", TOWN_HALLS + BROKEN),
        ("consistency", PENN),
    ],
    ids=["check", "audit", "groups", "penn"],
)
def test_no_report_holds_the_absolute_path(treeproof, server, tmp_path, command, trees):
    (tmp_path / "trees").write_text(trees)
    html = treeproof(*command.format(server.url).split(), tmp_path / "trees", "--format=html").text
    assert '"file":"trees"' in html
    assert tmp_path.name not in html


@pytest.mark.parametrize(
    "shown",
    [
        {"ana/work/data/a": "data/a"},
        {"ana/secret/a": "…/a"},
        {"ana/secret/x/a": "…/x/a", "ana/secret/y/a": "…/y/a"},
        {"ana/work/a": "a", "ana/secret/a": "…/a"},
        {"ana/a": "…/a", "shared/a": "…/shared/a"},
    ],
)
def test_a_report_names_no_folder_above_ours_or_the_common_one(
    treeproof, tmp_path, monkeypatch, shown
):
    (tmp_path / "ana/work").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "ana/work")
    for name in shown:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(TOWN_HALLS + BROKEN)
    html = treeproof("consistency", *(f"../../{name}" for name in shown), "--format=html").text
    assert {*re.findall(r'"file":"(.*?)"', html)} == {*shown.values()}
