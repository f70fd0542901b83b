import hashlib
import json
import re

import pytest

from tests.support.commands import wait_until
from treeproof_service.api.app import create_app
from treeproof_service.api.middleware.scopes import PUBLIC, scope_of
from treeproof_service.config import Config
from treeproof_store.access.api_keys import SCOPES, ApiKeyStore
from treeproof_store.jobs.kinds.audit import AUDIT
from treeproof_store.jobs.kinds.build import BUILD
from treeproof_store.jobs.kinds.projection import PROJECTION
from treeproof_store.jobs.kinds.review import REVIEW
from treeproof_store.jobs.kinds.scoring import SCORING
from treeproof_store.jobs.kinds.training import TRAINING

GRAMMARS = "/v1/grammars"
PAGE = "https://notes.example"


@pytest.fixture
def store(redis):
    return ApiKeyStore(redis)


@pytest.fixture
def app(redis_url):
    return create_app(redis_url, Config())


@pytest.fixture
def api(app):
    return app.test_client()


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def status(api, key=None, path=GRAMMARS):
    return api.get(path, headers=bearer(key) if key else {}).status_code


def routes(app):
    return [(m, rule) for rule in app.url_map.iter_rules() for m in rule.methods - {"OPTIONS"}]


def test_every_route_has_a_scope(app):
    forgotten = [f"{method} {rule}" for method, rule in routes(app) if not scope_of(method, rule)]
    assert forgotten == [], "Name each in treeproof_service/api/middleware/scopes.py."


def test_no_route_of_the_api_is_public(app):
    public = [rule.rule for method, rule in routes(app) if scope_of(method, rule) == PUBLIC]
    assert [path for path in public if path.startswith(("/v1", "/metrics"))] == []


def test_each_route_lets_in_its_scope_and_those_above(app, api, store):
    ladder = [{}, *(bearer(store.create(scope, scope)[0]) for scope in SCOPES)]
    refusals = {PUBLIC: [], "score": [401], "review": [401, 403], "admin": [401, 403, 403]}
    for method, rule in routes(app):
        path = re.sub("<.*?>", "1", rule.rule)
        answers = [api.open(path, method=method, headers=key).status_code for key in ladder]
        expected = refusals[scope_of(method, rule)]
        assert answers[: len(expected)] == expected, (method, path)
        assert not {401, 403} & {*answers[len(expected) :]}, (method, path)


def test_only_an_admin_changes_or_exports_a_grammar(api, store):
    key = bearer(store.create("annotator", "review")[0])
    for line in "POST /builds", "POST /import", "PUT /active", "DELETE ", "GET /export":
        method, end = line.split(" ")
        refusal = api.open(f"{GRAMMARS}/en{end}", method=method, headers=key)
        assert 'the scope admin, and "annotator" has review' in refusal.json["detail"]


@pytest.mark.parametrize(
    ("path", "kind", "scope"),
    [
        ("/v1/grammars/en/builds", BUILD, "admin"),
        ("/v1/grammars/en/scorings", SCORING, "score"),
        ("/v1/audits", AUDIT, "score"),
        ("/v1/projections", PROJECTION, "score"),
        ("/v1/reviews", REVIEW, "review"),
        ("/v1/inception/en/train", TRAINING, "review"),
    ],
)
def test_a_route_that_submits_a_job_takes_the_scope_of_its_kind(
    path, kind, scope, app, monkeypatch
):
    rule, _ = app.url_map.bind("").match(path, "POST", return_rule=True)
    assert scope_of("POST", rule) == scope
    monkeypatch.setattr(kind, "scope", "another")
    assert scope_of("POST", rule) == "another"


def test_a_route_that_was_forgotten_takes_an_admins_key(app, store):
    app.add_url_rule("/v1/new", view_func=lambda: "")
    keys = [store.create(scope, scope)[0] for scope in SCOPES]
    assert [status(app.test_client(), key, "/v1/new") for key in keys] == [403, 403, 200]


def test_only_the_whole_key_is_let_in(api, store):
    key, _ = store.create("a", "score")
    other_end = key[:-1] + ("1" if key.endswith("0") else "0")
    for wrong in key[:-1], key + "0", other_end, key.upper(), key[:16], "é":
        refusal = api.get(GRAMMARS, headers=bearer(wrong))
        assert (refusal.status_code, refusal.www_authenticate.type) == (401, "bearer")
        assert key[16:40] not in refusal.text.lower()
    assert api.get(GRAMMARS, headers={"Authorization": f"Basic {key}"}).status_code == 401
    assert api.get(GRAMMARS, headers={"Authorization": f"bearer  {key}"}).status_code == 200


def test_redis_holds_a_hash_and_no_key(store, redis):
    key, _ = store.create("a", "score")
    stored = redis.hget("treeproof:api-keys", "a").decode()
    assert json.loads(stored)["sha256"] == hashlib.sha256(key.encode()).hexdigest()
    assert key[16:40] not in stored


def test_a_record_of_format_1_opens_and_a_later_or_damaged_one_does_not(api, redis):
    keys = [f"tp_{digit * 12}_{'7' * 64}" for digit in "123"]
    for key, format_, scope in zip(keys, (1, 2, 1), ("score", "score", 7), strict=True):
        record = {"format": format_, "name": key[3], "id": key[3:15], "scope": scope}
        record |= {"per_minute": None, "created": "2026-01-01T00:00:00Z"}
        record["sha256"] = hashlib.sha256(key.encode()).hexdigest()
        redis.hset("treeproof:api-keys", key[3], json.dumps(record))
    assert [status(api, key) for key in keys] == [200, 401, 401]


@pytest.mark.parametrize("loss", ["revoked", "emptied"])
def test_losing_the_last_key_does_not_open_the_service(api, store, redis, loss):
    store.create("first", "score")
    assert status(api) == 401
    store.revoke("first")
    key, _ = store.create("a", "score")
    assert status(api, key) == 200
    store.revoke("a") if loss == "revoked" else redis.flushall()
    wait_until(lambda: status(api, key) == 401)
    assert status(api) == 401


def test_revoking_the_last_key_outlasts_a_restart_and_a_reset_does_not(store, redis_url):
    store.create("a", "score")
    store.revoke("a")
    assert status(create_app(redis_url, Config()).test_client()) == 401
    store.reset()
    assert status(create_app(redis_url, Config()).test_client()) == 200
    assert status(create_app(redis_url, Config(), keys_required=True).test_client()) == 401


def test_a_replica_that_never_reached_redis_lets_nobody_in(tmp_path):
    api = create_app(f"unix://{tmp_path}/absent", Config()).test_client()
    assert api.post("/v1/diagrams").status_code == 503
    assert status(api, path="/healthz") == 200


def test_inception_has_its_key_in_the_path(api, store):
    key, _ = store.create("inception", "score")
    ends = "predict", f"{key}/predict", f"{key}//predict", f"{key}/train", f"{key}0/predict", key
    answers = [api.post(f"/v1/inception/en/{end}", data="{}") for end in ends]
    assert [answer.status_code for answer in answers] == [401, 422, 422, 403, 401, 404]
    assert not any(key[16:40] in answer.text for answer in answers)


def test_the_limit_holds_over_all_replicas_and_for_one_key_alone(store, redis_url):
    replicas = [create_app(redis_url, Config(requests_per_minute=2)).test_client() for _ in "ab"]
    (own, _), (default, _) = store.create("own", "score", 3), store.create("default", "score")
    assert [status(api, own) for api in replicas * 2] == [200, 200, 200, 429]
    assert [status(api, default) for api in replicas * 2] == [200, 200, 429, 429]
    refusal = replicas[0].get(GRAMMARS, headers=bearer(own))
    assert 1 <= int(refusal.headers["Retry-After"]) <= 60
    assert "limit of 3 requests a minute" in refusal.json["detail"]


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({"Host": "127.0.0.1:8000", "Origin": "http://127.0.0.1:8000"}, 200),
        ({"Host": "[::1]:8000"}, 200),
        ({"Host": "LOCALHOST.:8000"}, 200),
        ({"Host": "trees.example:8000", "Origin": "http://trees.example:8000"}, 200),
        ({"Origin": PAGE, "Sec-Fetch-Site": "cross-site"}, 200),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:8000", "Origin": "http://localhost:3000"}, 403),
        ({"Host": "other.example:8000", "Origin": "http://other.example:8000"}, 403),
        ({"Host": "localhost.other.example"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
    ],
)
def test_without_keys_other_sites_are_refused(redis_url, monkeypatch, headers, expected):
    monkeypatch.setenv("TREEPROOF_CORS_ORIGINS", PAGE)
    monkeypatch.setenv("TREEPROOF_ALLOWED_HOSTS", "a.example, Trees.example")
    api = create_app(redis_url, Config.from_environment()).test_client()
    assert api.get(GRAMMARS, headers=headers).status_code == expected


def test_a_form_on_another_site_starts_no_job_and_no_frame_shows_our_page(api, redis):
    refusal = api.post(f"{GRAMMARS}/en/builds", data="text", headers={"Origin": PAGE})
    assert (refusal.status_code, redis.keys()) == (403, [])
    assert api.get("/docs").headers["X-Frame-Options"] == "SAMEORIGIN"


def test_with_a_key_any_name_will_do_and_a_listed_page_can_read_its_refusal(
    store, redis_url, monkeypatch
):
    monkeypatch.setenv("TREEPROOF_CORS_ORIGINS", PAGE)
    key, _ = store.create("a", "score")
    api = create_app(redis_url, Config.from_environment()).test_client()
    assert api.get(GRAMMARS, headers={"Host": "trees.example", **bearer(key)}).status_code == 200
    asked = {"Origin": PAGE, "Access-Control-Request-Method": "GET"}
    assert api.options(GRAMMARS, headers=asked).status_code == 204
    refusal = api.get(GRAMMARS, headers={"Origin": PAGE})
    assert (refusal.status_code, refusal.access_control_allow_origin) == (401, PAGE)
