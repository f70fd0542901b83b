import pytest

from tests.support.pages import assert_usable, press, shows
from tests.support.reviews import BROKEN, MARKUP, PENN, SPOON, TOWN_HALLS
from tests.support.trees import conllu


@pytest.fixture
def report(page, treeproof, tmp_path):
    """Opens what a command writes, and sees that it loads nothing."""
    loaded = []
    page.on("request", lambda request: loaded.append(request.url))

    def open_report(*arguments, stdin):
        treeproof(*arguments, "-", "--format=html", "--output=report.html", stdin=stdin)
        page.goto((tmp_path / "report.html").as_uri())

    yield open_report
    assert len(loaded) == 1


def test_a_check_has_the_queue_the_diagram_and_the_problems(report, page, server):
    parse = f"# note = </script>{MARKUP}\n" + conllu(SPOON) + BROKEN
    report("check", "--grammar=example", f"--server={server.url}", stdin=parse)
    shows(page, ".analyses .suggested", "obl of ate")
    shows(page, ".comment", f"</script>{MARKUP}")
    assert page.get_by_role("button", name="Accept").count() == 0
    assert_usable(page)
    press(page, "d")
    shows(page, ".treeproof-diagram text", "spoon")
    page.get_by_role("link", name="Problems").click()
    shows(page, "td", "cycle")


def test_an_audit_has_its_findings(report, page):
    report("audit", "--top=3", stdin=TOWN_HALLS)
    shows(page, ".listed", "3 items")
    shows(page, ".analyses", "likely wrong")


@pytest.mark.parametrize(
    ("trees", "label"), [(PENN, "NML"), (TOWN_HALLS, "compound")], ids=["penn", "ud"]
)
def test_groups_have_their_variants_drawn(report, page, trees, label):
    report("consistency", stdin=trees)
    shows(page, ".label.differing", label)
