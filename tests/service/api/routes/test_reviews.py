import gzip
import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
import schemathesis

from tests.support.reviews import BROKEN, EXAMPLE, MANY_GROUPS, PENN, SPOON, TOWN_HALLS, Review
from tests.support.trees import CASES, INPUTS, KETTLE, ROOT, TREEBANK, conllu, rows, with_mistakes

UPLOAD = conllu(KETTLE) + BROKEN + conllu(SPOON)
CORRECTED = UPLOAD.replace("3\tnmod\t3:nmod", "3\tobl\t3:obl")


@pytest.fixture
def review(server):
    return Review(server, UPLOAD, grammar="example", top=3)


def refusal(answer):
    return answer.status_code, answer.json()["detail"]


def test_accepting_changes_the_cell_and_its_deps_and_rescores(review):
    first = review.get("/items")["items"][0]
    assert (first["form"], first["sentence"], first["probability"] > 0.5) == ("spoon", 2, True)
    outcome = review.decide(2, (8, "accept")).json()
    [sentence] = outcome["sentences"]
    assert (sentence["rescored"], sentence["words"][7]["error_probability"] < 0.5) == (True, True)
    assert [outcome["progress"][key] for key in ("items", "reviewed", "errors")] == [3, 1, 1]
    assert review.export().decode() == CORRECTED
    assert [problem["line"] for problem in review.get("/problems")["problems"]] in ([6], [7])


def test_apply_makes_the_export_of_the_log(review, treeproof, tmp_path):
    review.decide(2, (8, "accept"), (4, "keep"), (1, "change", 2, "det", "PRON"), author="Ana")
    log = review.get("/log")
    assert {each["author"] for each in log["decisions"]} == {"Ana"}
    (tmp_path / "log.json").write_text(json.dumps(log))
    (tmp_path / "parse.conllu").write_text(UPLOAD)
    treeproof("apply", "log.json", "parse.conllu", "--in-place")
    expected = CORRECTED.replace("The\t_\tDET\t_\t_\t2\tdet\t2", "The\t_\tPRON\t_\t_\t2\tdet\t2")
    assert (tmp_path / "parse.conllu").read_text() == review.export().decode() == expected


def test_a_like_sentence_beside_the_decided_one_stays_as_it_is(server):
    twin = conllu(SPOON.replace("3/nmod/3:nmod", "3/obl/3:obl"))
    review = Review(server, conllu(SPOON) + twin, grammar="example")
    assert review.decide(1, (8, "accept"), (5, "change", 3, "iobj")).ok
    assert review.export().decode() == twin.replace("3\tobj\t3:obj", "3\tiobj\t3:iobj") + twin


def test_a_broken_tree_is_refused_and_two_changes_that_mend_it_are_not(review):
    for word, cause in [
        ((5, "change", 0, "root"), "add a second root"),
        ((3, "change", 5, "acl"), "close a cycle"),
        ((5, "change", 5, "obj"), "close a cycle"),
        ((5, "change", 9, "obj"), "head 9 in a sentence of 8"),
        ((9, "keep"), "no word 9"),
        ((5, "change", 3, "obj\n"), "valid"),
    ]:
        status, detail = refusal(review.decide(2, word))
        assert (status, cause in detail) == (422, True), detail
    assert review.export().decode() == UPLOAD
    assert review.decide(2, (5, "change", 0, "root"), (3, "change", 5, "acl")).ok
    assert [row[6] for row in rows(review.export().decode())[2]] == [*"23550883"]
    assert "close a cycle" in refusal(review.decide(2, (5, "keep")))[1]


def test_of_two_people_one_is_told_and_a_retry_is_done_once(review):
    def decide(id, label):
        return review.decide(2, (8, "change", 3, label), version=0, id=id, author=id)

    with ThreadPoolExecutor() as pool:
        answers = [*pool.map(decide, ["Ana", "Ben", "Cy"], ["obl", "obj", "iobj"])]
    assert sorted(answer.status_code for answer in answers) == [200, 409, 409]
    [decision] = review.get("/log")["decisions"]
    winner = decision["author"]
    assert decide(winner, decision["revision"]["deprel"]).json()["progress"]["reviewed"] == 1
    assert "was another" in refusal(decide(winner, "dep"))[1]
    assert f'{winner} has decided on "spoon" (parse.conllu:9)' in refusal(decide("Dee", "dep"))[1]


def test_undoing_goes_back_step_by_step(review):
    untouched = review.get("/items")
    review.decide(2, (8, "accept"), id="one")
    review.decide(2, (8, "change", 5, "nmod"), id="two")
    assert review.request("DELETE", "/actions/one").status_code == 409
    for _ in range(2):
        assert review.request("DELETE", "/actions/two").ok
    assert review.export().decode() == CORRECTED
    assert review.request("DELETE", "/actions/one").ok
    assert (review.export().decode(), review.get("/items")) == (UPLOAD, untouched)


def test_the_queue_is_ranked_filtered_and_paged(server):
    review = Review(server, EXAMPLE.read_text(), grammar="example")
    items = review.get("/items")["items"]
    chances = [item["probability"] for item in items]
    assert (len(items) > 8, chances) == (True, sorted(chances, reverse=True))
    assert review.get("/items", after=2, limit=3)["items"] == items[2:5]
    assert review.get("/items", before=6, limit=2)["items"] == items[3:5]
    [gate] = review.get("/items", label="nsubj", change="label")["items"]
    review.decide(gate["sentence"], (gate["word"], "skip"))
    assert [item["form"] for item in review.get("/items", status="skipped")["items"]] == ["gate"]
    assert review.get("/items", status="open")["total"] == len(items) - 1


def test_a_variant_is_applied_after_a_preview_but_not_over_a_decision(server):
    review = Review(server, TOWN_HALLS, mode="consistency")
    [group] = [g for g in review.get("/groups")["groups"] if g["text"] == "town hall"]
    side = ["compound" in pattern for pattern in group["patterns"]].index(True)
    assert (group["counts"][side], group["counts"][1 - side]) == (3, 2)
    review.decide(5, (4, "keep"), author="Ana")
    variant = ["first", "second"][side]
    preview = review.get(f"/groups/{group['id']}/preview", variant=variant)
    assert [each["reason"] for each in preview["left"]] == ["Ana has already decided word 4."]
    verdict = {"group": group["id"], "version": 0, "verdict": variant}
    assert review.act(sentences=preview["sentences"], groups=[verdict]).ok
    arcs = [[row[6:8] for row in words[2:]] for words in rows(review.export().decode())]
    assert arcs == [[["4", "compound"], ["2", "obj"]]] * 4 + [[["2", "obj"], ["3", "flat"]]]


def test_penn_trees_take_verdicts_on_a_group_or_a_phrase(server):
    review = Review(server, PENN, "trees.mrg")
    group = review.get("/groups")["groups"][0]
    assert group["counts"] == [2 if "NML" in pattern else 1 for pattern in group["patterns"]]
    on = {"group": group["id"], "version": 0}
    assert review.act(groups=[on | {"verdict": "both"}]).ok
    assert review.act(groups=[on | {"verdict": "first"}]).status_code == 409
    assert review.act(groups=[on | {"version": 1, "verdict": "second", "phrase": 1}]).ok
    shown = review.get(f"/groups/{group['id']}")
    verdicts = [each["verdict"]["verdict"] for each in (shown["group"], shown["phrases"][0])]
    assert verdicts == [each["verdict"] for each in review.get("/log")["verdicts"]]
    assert (verdicts, review.export().decode()) == (["both", "second"], PENN)


def test_an_audit_rescores_with_the_fold_that_never_saw_the_sentence(server):
    treebank = "\n\n".join(TREEBANK.read_text().split("\n\n")[:110]) + "\n\n"
    review = Review(server, treebank + conllu(SPOON.replace("5/det/5:det", "5/aux/5:aux")), top=20)
    assert (111, 4) in [(item["sentence"], item["word"]) for item in review.get("/items")["items"]]
    chances = [
        review.decide(111, (4, "change", 5, label)).json()["sentences"][0]["words"][3]
        for label in ("nsubj", "det")
    ]
    assert [word["error_probability"] > 0.5 for word in chances] == [True, False]


def test_a_checked_sample_becomes_a_profile(server):
    parse, gold = with_mistakes(TREEBANK.read_text()), rows(TREEBANK.read_text())
    review = Review(server, parse, grammar="example", mode="sample", words=200)
    assert review.request("PUT", "/profiles/sampled").status_code == 422
    words = errors = 0
    for item in review.get("/items")["items"][:-1]:
        ours, theirs = rows(parse)[item["sentence"] - 1], gold[item["sentence"] - 1]
        wrong = [b for a, b in zip(ours, theirs, strict=True) if a[6] != b[6]]
        changes = [(int(row[0]), "change", int(row[6]), row[7]) for row in wrong]
        assert review.decide(item["sentence"], *changes, (0, "keep")).ok
        words, errors = words + len(ours), errors + len(wrong)
    made = review.request("PUT", "/profiles/sampled").json()
    assert server.request("DELETE", "/v1/grammars/example/profiles/sampled").ok
    assert (made["words"], made["errors"]) == (words, errors)
    total = sum(map(len, gold))
    assert review.get()["progress"]["elsewhere"] == round(errors / words * (total - words))


def test_files_however_saved_come_back_with_one_cell_changed(server):
    names = "bom crlf conll-x plus-reordered spaces-aligned utf16 spreadsheet-quoted".split()
    files = {p.name: p.read_bytes() for n in names for p in INPUTS.glob(f"{n}*") if p.name in CASES}
    assert len(files) == len(names)
    review = Review(server, [("file", each) for each in files.items()], grammar="example", top=500)
    numbers = {item["sentence"] for item in review.get("/items", limit=200)["items"]}
    for number in numbers:
        word = review.get(f"/sentences/{number}")["words"][0]
        assert review.decide(number, (1, "change", word["head"], "zzz")).ok
    exported = zipfile.ZipFile(io.BytesIO(review.export()))
    for name, before in files.items():
        encoding = "utf-16" if "utf16" in name else "utf-8"
        old, new = (each.decode(encoding).split("\n") for each in (before, exported.read(name)))
        changed = [(a, b.partition("zzz")) for a, b in zip(old, new, strict=True) if a != b]
        assert changed, name
        assert all(z and a.startswith(start) and a.endswith(end) for a, (start, z, end) in changed)


def test_a_review_outlives_its_grammar_and_is_listed_until_it_is_deleted(server):
    server.build("brief", conllu(KETTLE, SPOON))
    review = Review(server, UPLOAD, grammar="brief", top=20)
    server.request("DELETE", "/v1/grammars/brief")
    assert not review.decide(2, (8, "change", 3, "obl")).json()["sentences"][0]["rescored"]
    assert review.id in server.request("GET", "/v1/reviews").text
    assert [review.request(verb).status_code for verb in ("DELETE", "GET")] == [204, 404]
    assert review.id not in server.request("GET", "/v1/reviews").text


def test_what_cannot_be_reviewed_says_why(server):
    failed = Review(server, "Plain text.\n", grammar="example")
    assert "not a dependency parse" in failed.about["error"]
    assert failed.request("GET", "/items").status_code == 409
    for query, status in [({"grammar": "none"}, 404), ({"mode": "sample"}, 422)]:
        assert server.request("POST", "/v1/reviews", UPLOAD, **query).status_code == status


def test_the_answers_are_as_the_schema_says(server):
    schema = schemathesis.openapi.from_path(ROOT / "openapi.yaml")
    review = Review(server, UPLOAD + TOWN_HALLS + conllu(KETTLE), mode="consistency")
    scored = Review(server, UPLOAD, grammar="example")
    group = review.get("/groups")["groups"][0]["id"]
    answers = {
        "PUT /actions/{action}": scored.decide(2, (8, "accept")),
        "GET /sentences/{sentence}": scored.request("GET", "/sentences/2"),
        "GET /groups": review.request("GET", "/groups"),
        "GET /groups/{group}": review.request("GET", f"/groups/{group}"),
        "GET /groups/{group}/preview": review.request(
            "GET", f"/groups/{group}/preview?variant=first"
        ),
        "PUT /claims/{holder}": scored.request("PUT", "/claims/a", body='{"sentence": 2}'),
        "PUT /title": scored.request("PUT", "/title", body='{"title": "Mine"}'),
        **{
            f"GET {p}": scored.request("GET", p)
            for p in ("", "/items", "/problems", "/log", "/history")
        },
    }
    for route, answer in answers.items():
        verb, _, path = route.partition(" ")
        assert answer.ok
        schema[f"/v1/reviews/{{id}}{path}"][verb].validate_response(answer)


@pytest.mark.parametrize(
    ("root", "choice", "status"),
    [
        ("root", (1, "change", 2, "root"), 422),
        ("ROOT", (2, "change", 0, "obj"), 422),
        ("root", (3, "change", 2, "root", "PROPN"), 200),
        ("Pred", (2, "change", 0, "ExD"), 200),
    ],
)
def test_the_label_root_is_not_parted_from_the_root(server, root, choice, status):
    text = conllu(f"Otters/NOUN/2/nsubj stack/VERB/0/{root} pebbles/NOUN/2/root")
    review = Review(server, text, grammar="example", top=3)
    assert review.decide(1, choice).status_code == status
    assert (review.export().decode() == text) == (status == 422)


def test_an_export_is_named_for_what_it_holds(server):
    word = {"form": "Hi", "upos": "INTJ", "head": 0, "deprel": "root"}
    files = {
        "a.conllu.gz": gzip.compress(UPLOAD.encode()),
        "b.json": json.dumps({"sentences": [{"words": [word]}]}),
    }
    review = Review(server, [("file", each) for each in files.items()], grammar="example")
    exported = zipfile.ZipFile(io.BytesIO(review.export()))
    assert exported.namelist() == ["a.conllu", "b.conllu"]
    assert exported.read("a.conllu").decode() == UPLOAD
    alone = review.request("GET", "/export", file="b.json")
    assert alone.headers["Content-Disposition"].endswith("b.conllu")


def test_no_two_members_of_an_export_share_a_name_and_none_is_too_long(server):
    names = ["3-q", "Q", "q", "q/inner", "树" * 30_000 + ".conllu"]
    review = Review(server, [("file", (name, UPLOAD)) for name in names], grammar="example")
    members = zipfile.ZipFile(io.BytesIO(review.export())).namelist()
    assert len({name.lower() for name in members} - {"q"}) == len(names)
    assert max(len(name.encode()) for name in members) <= 255


def test_a_decision_reaches_its_sentence_in_a_file_that_was_converted(server):
    text = "\n\nBirds NOUN 2 nsubj\nsing VERB 0 root\n\n\n\nWe PRON 2 det\nswim VERB 0 root\n"
    review = Review(server, text, "a.tab", grammar="example", top=4)
    assert review.decide(2, (1, "change", 2, "zzz")).ok
    labels = [[row[7] for row in words] for words in rows(review.export().decode())]
    assert labels == [["nsubj", "root"], ["zzz", "root"]]


def test_penn_trees_with_a_grammar_are_told_the_mode_that_takes_them(server):
    error = Review(server, PENN, "trees.mrg", grammar="example").about["error"]
    assert error.startswith("trees.mrg: These are Penn trees")
    assert '"Find contradictions"' in error


def test_a_failed_review_is_listed_by_its_title_or_its_files(server):
    files = [("treebank", ("gold.conllu", UPLOAD)), *(("file", (n, "Text.\n")) for n in "ab")]
    failed = [Review(server, files, mode="check"), Review(server, "Text.\n", title="Mine")]
    listed = {each["id"]: each for each in server.request("GET", "/v1/reviews").json()["reviews"]}
    shown = [(listed[each.id]["state"], listed[each.id]["title"]) for each in failed]
    assert shown == [("failed", "a and 1 more"), ("failed", "Mine")]


def test_judged_groups_are_counted_and_the_first_open_one_is_named(server):
    def standing(answer):
        return answer["groups_judged"], answer["first_open_group"]

    review = Review(server, MANY_GROUPS, "trees.mrg")
    one, two, three, *_ = review.get("/groups")["groups"]
    assert standing(review.about) == (0, one["id"])
    assert standing(review.judge([one, three], id="both")) == (2, two["id"])
    assert two["phrases"] == 1
    by_phrase = review.judge([two], phrase=1)
    assert by_phrase["groups_judged"] == 3
    assert standing(review.judge(by_phrase["groups"], "open", phrase=1)) == (2, two["id"])
    review.request("DELETE", "/actions/both")
    assert standing(review.get()) == (0, one["id"])
    second = review.get("/groups", page=2)
    assert review.get("/groups", around=second["groups"][-1]["id"]) == second
