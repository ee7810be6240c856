from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urljoin

import pytest

import dmlex_ld
from tests.history.editions import KETTLE, D, load
from tests.samples import saved
from tests.serving import run, serving
from tests.suggestions.visitors import PASSWORD, Visitor, add_user, annotation, post
from tests.web.markup import text_of, tree, with_class

ROLES = (None, "universe", "lexicologists", "administrators")
SUGGESTION = {"about": f"{D}/id/kettle", "text": "a word of praise"}
# For each route: what is sent, and the status for each role. 303 to a GET leads to signing in.
STATUSES = {
    ("GET", "/-/suggestion"): ({}, (200, 200, 200, 200)),
    ("POST", "/-/suggestion"): (SUGGESTION, (303, 303, 303, 303)),
    ("GET", "/-/annotations/"): ({}, (200, 200, 200, 200)),
    ("POST", "/-/annotations/"): ({}, (201, 201, 201, 201)),
    ("GET", "/-/annotations/<identifier>"): ({}, (404, 404, 404, 404)),
    ("GET", "/-/review"): ({}, (303, 403, 200, 200)),
    ("POST", "/-/review"): ({"decision": "rejected"}, (403, 403, 303, 303)),
    ("GET", "/-/corrections.csv"): ({}, (303, 403, 200, 200)),
    ("GET", "/-/users"): ({}, (303, 403, 403, 200)),
    ("POST", "/-/users"): ({"name": "universe", "group": "universe"}, (403, 403, 403, 303)),
    ("GET", "/-/sign-in"): ({}, (200, 200, 200, 200)),
    ("POST", "/-/sign-out"): ({}, (403, 303, 303, 303)),
    ("POST", "/-/sign-in"): ({"name": "reviewer", "password": PASSWORD}, (303, 303, 303, 303)),
}
FORMS = [path for method, path in STATUSES if method == "POST" and "annotations" not in path]


@pytest.fixture(scope="module", autouse=True)
def accounts(site):
    for group in ROLES[1:]:
        added = run("user", "add", group, "--group", group, "--store", site.store, input=PASSWORD)
        assert added.returncode == 0, added.stderr


def routes(app):
    rules = app.url_map.iter_rules()
    return {(method, r.rule) for r in rules for method in r.methods - {"HEAD", "OPTIONS"}}


@pytest.mark.parametrize("role", ROLES)
def test_each_role_on_each_route(site, role):
    visitor, found = Visitor(site, role), {}
    waiting = post(site, annotation("still private")).headers["Location"].removeprefix(site.url)
    for (method, rule), (fields, _) in STATUSES.items():
        path = waiting if "<" in rule else rule[1:]
        if "annotations" in path and method == "POST":
            answer = visitor.request(method, path, json=annotation("from a program"))
        elif method == "POST":
            answer = visitor.submit(path, **fields)
        else:
            answer = visitor.request(method, f"{path}?format=jsonld" * ("annot" in path) or path)
        found[method, rule] = answer.status_code
        assert ("still private" in answer.text) == ((path, answer.status_code) == ("-/review", 200))
        if "annotations" not in path:
            assert answer.headers["Cache-Control"] == "no-store"
            assert answer.headers["Access-Control-Allow-Origin"] != "*"
    assert found == {route: each[ROLES.index(role)] for route, (_, each) in STATUSES.items()}


def test_the_table_has_every_route_that_the_flag_adds(store):
    added = routes(dmlex_ld.create_app(store, suggestions=True)) - routes(
        dmlex_ld.create_app(store)
    )
    assert added == STATUSES.keys()


def test_without_the_flag_nothing_is_offered_or_written(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    load(store, KETTLE, history=True)
    before = {file: file.stat().st_mtime_ns for file in store.folder.rglob("*")}
    with serving(store.folder) as site:
        for method, path in STATUSES:
            assert site.request(method, path[1:], data=SUGGESTION).status_code in (404, 405)
        for path in ("words/id/kettle", "search?q=samovar", "words/changes"):
            answer = site.get(path, "text/html")
            assert "-/suggestion" not in answer.text
            assert "Set-Cookie" not in answer.headers
    assert {file: file.stat().st_mtime_ns for file in store.folder.rglob("*")} == before


@pytest.mark.parametrize("path", FORMS)
def test_a_form_from_elsewhere_is_refused(site, path):
    visitor, fields = Visitor(site, "administrators"), STATUSES["POST", path][0]
    for forged in ("", "ü", Visitor(site).token()):
        assert visitor.submit(path[1:], **fields, token=forged).status_code == 403
    assert visitor.submit(path[1:], {"Sec-Fetch-Site": "same-site"}, **fields).status_code == 403
    assert visitor.submit(path[1:], **fields).status_code == 303


def test_public_pages_do_not_depend_on_the_session(site, reviewer):
    answer = site.get("words/id/kettle", "text/html")
    assert "Set-Cookie" not in answer.headers
    assert "cookie" not in answer.headers["Vary"].lower()
    assert [cookie.path for cookie in reviewer.cookies] == ["/-"]


def test_the_cookie_is_hidden_from_scripts_and_is_secure_on_an_https_site(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store", base_url="https://example.org/lex/")
    load(store, KETTLE)
    client = dmlex_ld.create_app(store, suggestions=True).test_client()
    cookie = client.get("/lex/-/sign-in", headers={"Host": "example.org"}).headers["Set-Cookie"]
    assert set(cookie.split("; ")[1:]) == {"Secure", "HttpOnly", "SameSite=Lax"}


def test_a_copied_cookie_is_useless_after_signing_out(site, reviewer):
    copy = Visitor(site)
    copy.cookies.update(reviewer.cookies)
    assert copy.request("GET", "-/review").status_code == 200
    reviewer.submit("-/sign-out")
    assert copy.request("GET", "-/review").status_code == 303


def test_an_administrator_s_changes_count_at_once(site):
    add_user(dmlex_ld.open_store(site.store), "helper", "lexicologists")
    helper, administrator = Visitor(site, "helper"), Visitor(site, "administrators")
    administrator.submit("-/users", name="helper", group="universe")
    assert helper.request("GET", "-/review").status_code == 403
    administrator.submit("-/users", name="helper", remove=1)
    add_user(dmlex_ld.open_store(site.store), "helper", "lexicologists")
    assert helper.request("GET", "-/review").status_code == 303
    assert administrator.submit("-/users", name="administrators", remove=1).status_code == 400


def test_accounts_on_the_command_line(store):
    def user(*arguments, password=None):
        return run("user", *arguments, "--store", store.folder, input=password)

    assert "needs 8 to" in user("add", "ñ", "--group", "universe", password="short\n").stderr
    assert user("add", "ñ", "--group", "universe", password=f"{PASSWORD}\r\n").returncode == 0
    assert "already a user" in user("add", "REVIEWER", "--group", "universe", password="").stderr
    assert user("remove", "reviewer").returncode == 0
    assert user("remove", "reviewer").returncode == 1
    assert user("list").stdout.splitlines()[2:] == ["ñ     universe"]
    file = store.folder / "suggestions.sqlite"
    assert PASSWORD.encode() not in file.read_bytes()
    assert file.stat().st_mode & 0o077 == 0


def test_guesses_at_a_password_are_limited_across_processes_and_addresses(store):
    def guess(address, password="wrong"):
        headers = {"X-Forwarded-For": address}
        return Visitor(site).submit("-/sign-in", headers, name="reviewer", password=password)

    with serving(store.folder, "--suggestions", "--processes", 2, "--behind-proxy") as site:
        with ThreadPoolExecutor(4) as threads:
            answers = list(threads.map(guess, [f"2001:db8::{n}" for n in range(14)]))
        assert sorted(each.status_code for each in answers) == [403] * 10 + [429] * 4
        assert guess("2001:db8::ff", PASSWORD).status_code == 429
        assert guess("192.0.2.99", PASSWORD).status_code == 303
        statuses = [guess(f"192.0.2.{n}").status_code for n in range(21)]
        assert statuses == [403] * 20 + [429]
        assert run("user", "remove", "reviewer", "--store", store.folder).returncode == 0
        add_user(store, "reviewer", "lexicologists")
        assert guess("192.0.2.99", PASSWORD).status_code == 303
    assert b"192.0.2" not in (store.folder / "suggestions.sqlite").read_bytes()


def test_the_rate_and_the_queue_are_limited_and_a_reader_keeps_their_text(store):
    with serving(
        store.folder, "--suggestions", "--suggestion-rate", 2, "--queue-length", 3
    ) as site:
        forged = [{"X-Forwarded-For": f"192.0.2.{n}"} for n in range(3)]
        answers = [post(site, annotation(f"text {n}"), **each) for n, each in enumerate(forged)]
        assert [each.status_code for each in answers] == [201, 201, 429]
        assert 3500 < int(answers[-1].headers["Retry-After"]) <= 3600
        refused = Visitor(site).submit("-/suggestion", **SUGGESTION)
        assert refused.status_code == 429
        assert text_of(tree(refused).find(".//textarea")) == SUGGESTION["text"]
        reviewer = Visitor(site, "reviewer")
        assert reviewer.submit("-/suggestion", **SUGGESTION).status_code == 303
        another = SUGGESTION | {"text": "another"}
        assert reviewer.submit("-/suggestion", **another).status_code == 503
        reviewer.decide("text 0", "rejected")
        assert reviewer.submit("-/suggestion", **another).status_code == 303


@pytest.mark.parametrize(
    ("fields", "status", "reason"),
    [
        ({"text": " \n\x00"}, 400, "Write your suggestion"),
        ({"text": "ü" * 4001}, 413, "up to 4000"),
        ({"creator": "n" * 101}, 413, "too long"),
        ({"email": "nobody"}, 400, "not an email"),
        ({"about": f"{D}/id/none"}, 404, "removed"),
        ({"about": "no IRI <"}, 404, "removed"),
        ({"about": "", "dataset": "none", "word": "w"}, 404, "no dataset"),
    ],
)
def test_a_slip_in_the_form_is_explained(site, fields, status, reason):
    answer = Visitor(site).submit("-/suggestion", **SUGGESTION | fields)
    assert answer.status_code == status
    assert reason in text_of(with_class(tree(answer), "refusal")[0])


def test_visitors_are_told_apart_though_a_proxy_adds_their_ports(store):
    addresses = "192.0.2.1:5001", "192.0.2.2:5001", "[2001:db8::1]:5001", "192.0.2.1:5002"
    with serving(store.folder, "--suggestions", "--suggestion-rate", 1, "--behind-proxy") as site:
        answers = [post(site, annotation("text"), **{"X-Forwarded-For": a}) for a in addresses]
    assert [each.status_code for each in answers] == [201, 201, 201, 429]


@pytest.mark.parametrize(
    "creator",
    [
        "r@example.org",
        "mailto:r@example.org",
        {"id": "MAILTO:r@example.org"},
        {"name": "r@example.org"},
    ],
)
def test_a_creator_s_address_is_for_the_reviewers_alone(site, reviewer, creator):
    assert "creator" not in post(site, annotation("by mail", creator=creator)).json()
    assert ">r@example.org<" in reviewer.request("GET", "-/review").text
    reviewer.decide("by mail", "rejected")


def test_a_missing_word_is_offered_to_the_dictionary_of_its_language(store, tmp_path):
    wolof = {"langCode": "wo", "entries": [{"headword": "garab"}]}
    dmlex_ld.load(store, saved(tmp_path, wolof, "zz.json"))
    client = dmlex_ld.create_app(store, suggestions=True).test_client()
    links = tree(client.get("/search?q=xale&lang=wo")).iter("a")
    (link,) = (each for each in links if text_of(each) == "Suggest a missing word")
    form = tree(client.get(urljoin("/", link.get("href"))))
    assert form.find(".//option[@selected]").get("value") == "zz"


def test_a_large_body_is_refused(site):
    assert Visitor(site).submit("-/suggestion", **SUGGESTION, more="x" * 70_000).status_code == 413
    assert post(site, annotation("short", more="x" * 70_000)).status_code == 413


def test_of_two_reviewers_the_first_decides(site, reviewer):
    post(site, annotation("disputed"))
    identifier = reviewer.queue()["disputed"]
    reviewer.decide("disputed", "rejected")
    late = Visitor(site, "lexicologists").submit("-/review", id=identifier, decision="accepted")
    assert "notice=overtaken" in late.headers["Location"]
    reviewer.decide("disputed", "delete", seen="rejected")
    assert b"disputed" not in (site.store / "suggestions.sqlite").read_bytes()


def test_a_double_tap_files_one_suggestion_and_blames_nobody(site, reviewer):
    reader, text = Visitor(site), "Tapped twice."
    for _ in range(2):
        sent = reader.submit("-/suggestion", about=f"{D}/id/kettle", text=text)
        assert sent.status_code == 303
    assert reviewer.request("GET", "-/review").text.count(text) == 1
    identifier = reviewer.queue()[text]
    for _ in range(2):
        answer = reviewer.submit("-/review", id=identifier, decision="accepted")
        assert (answer.status_code, "notice" in answer.headers["Location"]) == (303, False)


def test_a_decision_after_the_sign_in_has_run_out_offers_the_form(site):
    answer = Visitor(site).submit("-/review", id="any", decision="accepted")
    assert (answer.status_code, 'type="password"' in answer.text) == (403, True)
