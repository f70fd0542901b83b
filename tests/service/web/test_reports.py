import pytest

from tests.support.pages import assert_usable, press, shows
from tests.support.reviews import BROKEN, MARKUP, PENN, SPOON, TOWN_HALLS, many_town_halls
from tests.support.trees import TREEBANK, conllu, with_mistakes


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
    page.get_by_text("1 comment").click()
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


def test_a_report_names_its_profile(report, page, server):
    sample = [
        ("parse", ("p", with_mistakes(TREEBANK.read_text()))),
        ("gold", ("g", TREEBANK.read_text())),
    ]
    assert server.request("PUT", "/v1/grammars/example/profiles/mine", files=sample).ok
    report(
        "check",
        "--grammar=example",
        "--profile=mine",
        f"--server={server.url}",
        stdin=conllu(SPOON),
    )
    server.request("DELETE", "/v1/grammars/example/profiles/mine")
    shows(page, ".about", "profile mine")


@pytest.mark.parametrize(("options", "listed"), [((), 30), (("--instances=5",), 5)])
def test_a_report_lists_as_many_instances_as_asked(report, page, options, listed):
    report("consistency", *options, stdin=many_town_halls(30))
    page.get_by_text("28 more").click()
    assert page.locator(".variant:has(details) .instances li").count() == listed


def test_a_report_on_two_annotators_names_each_side_by_its_file(report, page, tmp_path):
    (tmp_path / "ana.conllu").write_text(conllu(SPOON.replace("nmod", "obl")))
    report("consistency", "ana.conllu", stdin=conllu(SPOON))
    shows(page, ".annotators", "compared as two annotators, who differ in 1")
    first = page.locator(".variant").first
    assert ("ana.conllu" in first.inner_text(), "obl" in first.inner_text()) == (True, True)
