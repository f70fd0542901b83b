import hashlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.penn import bracketed, report, reported

BRACKETED = "(NP (DT the) (NML (NNP National) (NNP Security)) (NNP Council))"
FLAT = "(NP (DT the) (NNP National) (NNP Security) (NNP Council))"
COUNCIL = "the National Security Council"


def said(*phrases):
    """Each after a verb of its own, so that no larger string recurs."""
    return "".join(
        f"(S (NP-SBJ (PRP s{n})) (VP (VBD v{n}) {phrase}))\n" for n, phrase in enumerate(phrases)
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (said("(NP (CD 13) (NNS seats))", "(NP (QP (RB about) (CD 13)) (NNS seats))"), []),
        (said(FLAT, f"(NP {FLAT} (PP (IN of) (NP (NNP Peru))))"), []),
        (
            "(S (NP-SBJ (PRP We)) (VP (VBP know) (NP (PRP it))))\n"
            "(S (NP-SBJ (PRP We)) (VP (VBP know) (SBAR (IN that) (S (VP (VB go))))))\n"
            "(S (NP-SBJ (PRP We)) (VP (VBP know)))",
            [],
        ),
        (said(BRACKETED, FLAT), [("internal", COUNCIL)]),
        (said("(NP (JJ high) (NN tide))", "(NP (NN high) (NN tide))"), [("internal", "high tide")]),
        (
            said(
                "(ADVP (RB still)) (NP-PRD (DT the) (JJ same))",
                "(ADJP-PRD (ADJP (DT the) (JJ same)) (PP (IN as) (NP (PRP it))))",
            ),
            [("external", "the same")],
        ),
    ],
    ids=["implicit QP", "adjoined", "other object", "bracketing", "tag", "label"],
)
def test_the_papers_cases(text, expected):
    assert reported(text) == expected


def test_a_group_in_full():
    found = report(said(FLAT, BRACKETED, FLAT))
    patterns = [
        "(NP (DT _) (NML (NNP _) (NNP _)) (NNP _))",
        "(NP (DT _) (NNP _) (NNP _) (NNP _))",
    ]
    pieces = [
        "(NP (DT \0)\t(NML (NNP \0)\t(NNP \0))\t(NNP \0))",
        "(NP (DT \0)\t(NNP \0)\t(NNP \0)\t(NNP \0))",
    ]
    id = hashlib.blake2b("\n".join(["internal", *pieces]).encode(), digest_size=4).hexdigest()
    [group] = found["groups"]
    assert (group["id"], group["patterns"], group["size"]) == (f"g-{id}", patterns, 1)
    place = {"file": "a", "start": 3, "end": 6, "words": [4, 5]}
    assert [
        (v["analysis"], v["count"], v["instances"]) for v in group["nuclei"][0]["variants"]
    ] == [
        (FLAT, 2, [place | {"line": 1}, place | {"line": 3}]),
        (BRACKETED, 1, [place | {"line": 2}]),
    ]
    assert (found["summary"]["words"], found["summary"]["groups"]) == (18, 1)


def test_strings_with_the_same_disagreement_share_a_group():
    others = (each.replace("Security", "Water") for each in (BRACKETED, FLAT))
    [group] = report(said(BRACKETED, FLAT, *others))["groups"]
    assert [n["text"] for n in group["nuclei"]] == [COUNCIL, "the National Water Council"]


def test_a_third_variant_leaves_an_id_as_it_was():
    [group] = report(said(BRACKETED, FLAT))["groups"]
    third = FLAT.replace("(NNP Council)", "(NN Council)")
    found = report(said(third, third, FLAT, BRACKETED))
    assert group["id"] in [each["id"] for each in found["groups"]]
    assert (found["summary"]["groups"], found["summary"]["types"]) == (3, 1)


def test_a_larger_nucleus_that_adds_nothing_is_a_duplicate():
    found = report(said(*(f"(PP (IN to) {each})" for each in (BRACKETED, FLAT))))
    assert [n["text"] for group in found["groups"] for n in group["nuclei"]] == [COUNCIL]
    # With "to" before it, and "National Security" with and without a bracket.
    summary = found["summary"]
    assert (summary["inconsistent_nuclei"], summary["non_duplicate_nuclei"]) == (3, 1)


def test_a_larger_nucleus_with_a_difference_of_its_own_is_kept():
    text = said(f"(PP (IN to) {BRACKETED})", f"(PP (TO to) {FLAT})")
    assert reported(text) == [("internal", COUNCIL), ("internal", f"to {COUNCIL}")]


def test_another_label_in_another_context_is_no_disagreement():
    assert reported(said("(NP (JJ last) (NN year))", "(ADVP-TMP (JJ last) (NN year))")) == []


def test_a_label_that_is_out_of_place_needs_no_partner_in_its_context():
    usual = [f"(NP (DT the) (NN thing{n // 2}))" for n in range(400)]
    stray = "(S (ADVP-SBJ (DT the) (NN thing0)) (VP (VBD fell)))"
    assert reported(said(*usual) + stray) == [("external", "the thing0")]
    assert reported(said(*usual[:40]) + stray) == []


def test_possessives_are_left_out_unless_asked_for():
    text = said(
        "(NP (DT a) (NML (NNP Postal) (NNP Service)) (NN van))",
        "(NP (NP (NNP Postal) (NNP Service) (POS 's)) (NN budget))",
    )
    assert reported(text) == []
    assert reported(text, possessives=True) == [("external", "Postal Service")]


def test_function_tags_are_compared_on_request_and_indices_never():
    text = said(*(f"(PP-{tag} (IN in) (NP (NN May)))" for tag in ("TMP", "LOC")))
    assert (reported(text), reported(text, function_tags=True)) == ([], [("external", "in May")])
    assert reported(text.replace("LOC", "TMP-2"), function_tags=True) == []


def test_backing_off_compares_strings_of_tags():
    text = said(BRACKETED, "(NP (DT a) (NNP Big) (NNP Water) (NNP Board))")
    assert (reported(text), reported(text, back_off=True)) == ([], [("internal", "DT NNP NNP NNP")])


def test_instances_are_bounded_and_counted_in_full():
    [group] = report(f"{FLAT}\n" * 10_000 + BRACKETED, instances=3)["groups"]
    variants = group["nuclei"][0]["variants"]
    assert [(v["count"], len(v["instances"])) for v in variants] == [(10_000, 3), (1, 1)]


def test_the_same_neighbours_make_a_group_surer_than_a_larger_one():
    sure = "".join(f"(S (IN if) (NP ({tag} wet) (NN sand)) (VP (VB dries)))\n" for tag in "AB")
    doubtful = said(*(f"(NP ({tag} w{n}) (NN x)) (RB r{tag})" for n in range(2) for tag in "CD"))
    groups = report(doubtful + sure)["groups"]
    assert [len(group["nuclei"]) for group in groups] == [1, 2]


def test_annotators_are_compared_with_each_other_only():
    first, second = said(FLAT, BRACKETED, FLAT), said(FLAT, BRACKETED, BRACKETED)
    found = report(first, second)
    [[nucleus]] = [group["nuclei"] for group in found["groups"]]
    places = [[(p["file"], p["line"]) for p in v["instances"]] for v in nucleus["variants"]]
    assert places == [[("a", 3)], [("b", 3)]]
    assert (found["summary"]["paired_sentences"], found["summary"]["differing_sentences"]) == (3, 1)
    [group] = report(first, second, annotators=False)["groups"]
    assert [variant["count"] for variant in group["nuclei"][0]["variants"]] == [3, 3]


def test_annotators_may_differ_beyond_the_longest_nucleus():
    noun, by = "(NP" + " (NN x)" * 40 + ")", "(PP (IN by) (NP (NN y)))"
    low, high = f"(VP (VB see) (NP {noun} {by}))", f"(VP (VB see) {noun} {by})"
    assert reported(low, high, annotators=False) == []
    assert [check for check, _ in reported(low, high)] == ["internal"]


def test_a_sentence_that_one_annotator_lacks_is_named():
    found = report(said(FLAT), said(BRACKETED, FLAT), annotators=True)
    assert [(each["file"], each["line"]) for each in found["warnings"]] == [("b", 2)]


@given(st.lists(bracketed, min_size=2, max_size=6), st.randoms())
def test_groups_do_not_depend_on_the_order_of_the_trees(texts, chance):
    def ids():
        return [group["id"] for group in report("\n".join([FLAT, *texts]))["groups"]]

    before = ids()
    chance.shuffle(texts)
    assert ids() == before


@given(bracketed, st.sampled_from(["NP", "VP", "S", "PP"]))
def test_adjoining_a_modifier_is_never_reported(inner, label):
    phrase = f"({label} (FW first) {inner} (FW last))"
    adjoined = f"({label} {phrase} (SBAR (IN new)))"
    alone = {group["id"] for group in report(said(phrase, phrase))["groups"]}
    assert {group["id"] for group in report(said(phrase, adjoined))["groups"]} == alone
