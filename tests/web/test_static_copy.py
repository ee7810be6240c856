"""A static copy, below a path of a plain file server."""

import shutil
from collections import Counter
from urllib.parse import quote, urlsplit

import pytest
from rdflib import Graph
from rdflib.compare import isomorphic

from dmlex_ld import create_app, load, open_store
from tests.companions.wordnets import merged_store
from tests.samples import saved
from tests.serving import run
from tests.web.browser import npm_files, serious_faults
from tests.web.community import WORDS, export
from tests.web.plain_host import crawl, hosting

KOREAN = {"langCode": "ko", "entries": [{"headword": each} for each in ("학교", "하기", "Straße")]}
KOREAN["entries"][1] |= {"id": "hagi", "senses": [{"indicator": "doing"}]}
KOREAN["entries"][0]["senses"] = [{"id": "s..", "indicator": "school"}]


def copied(store, folder, *options):
    done = run("static", folder, "--store", store, *options)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("static")
    store = merged_store(folder).folder
    load(store, export(folder))
    load(store, saved(folder, KOREAN, "korean.json"))
    return store


@pytest.fixture(scope="module")
def copy(store, tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "our" / "site"
    copied(store, folder)
    return folder


@pytest.fixture(scope="module")
def url(copy):
    with hosting(copy.parent.parent) as root:
        yield f"{root}our/site/"


@pytest.fixture(scope="module")
def at_base_url(copy):
    """The 404 page leads on only where the copy has the path of its base URL."""
    with hosting(copy) as root:
        yield root


@pytest.fixture
def tab(browser):
    context, errors = browser.new_context(service_workers="block"), []
    context.set_default_timeout(20_000)
    page = context.new_page()
    page.on("pageerror", lambda error: errors.append(error))
    page.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.dismiss()))
    yield page
    context.close()
    assert errors == []


def test_no_link_is_broken_or_leaves_the_copy(url):
    statuses = crawl(url)
    assert {a: s for a, s in statuses.items() if s != 200 or not a.startswith(url)} == {}
    for path in ("birds/id/goose/data.ttl", "fowl/id/w-goose/", "words/print/", "words/dump.ttl"):
        assert url + path in statuses


@pytest.mark.parametrize(("file", "syntax"), [("data.ttl", "turtle"), ("data.jsonld", "json-ld")])
def test_an_entry_s_data_is_what_the_server_gives(store, copy, file, syntax):
    served = create_app(open_store(store)).test_client().get("/birds/id/goose?format=ntriples")
    static = Graph().parse(copy / "birds/id/goose" / file, format=syntax)
    assert len(static) > 20
    assert isomorphic(static, Graph().parse(data=served.text, format="nt"))


def test_files_that_differ_only_in_case_have_the_same_content(copy):
    files = [each for each in copy.rglob("*") if each.is_file()]
    contents = {(str(each).casefold(), each.read_bytes()) for each in files}
    assert max(Counter(name for name, _ in contents).values()) == 1


@pytest.mark.parametrize("word", WORDS)
def test_an_iri_leads_to_its_entry(at_base_url, tab, word):
    tab.goto(f"{at_base_url}words/id/{quote(word, safe='')}")
    tab.locator("a", has_text="JSON-LD").wait_for()
    assert tab.locator("h1").inner_text() == word
    assert WORDS[word][0] in tab.locator("article").inner_text()


@pytest.mark.parametrize(
    ("path", "meaning"),
    [
        ("birds/id/bird-animal", "feathers"),
        ("korean/id/s..", "school"),
        ("korean/entry/하기~0~0/sense/doing~0", "doing"),
    ],
)
def test_a_sense_s_iri_leads_to_it_in_its_entry(at_base_url, tab, path, meaning):
    tab.goto(at_base_url + path)
    assert meaning in tab.locator(":target").inner_text()


def test_an_svg_shows_and_runs_no_script_even_on_its_own(url, tab):
    tab.goto(f"{url}words/id/nzu/")
    tab.locator("figure img").scroll_into_view_if_needed()
    tab.wait_for_function("() => document.querySelector('figure img').naturalWidth == 40")
    tab.goto(tab.evaluate("document.querySelector('figure img').src"))
    assert tab.evaluate("document.querySelectorAll('script').length") == 0


@pytest.mark.parametrize(
    "typed",
    [
        "goose",
        "GÉESE",
        "b",
        "oka",
        "Oka",
        "wood",
        "ŋ",
        "학",
        "ㅎ",
        "STRASSE",
        "toe",
        "?",
        "ngoma",
        "nom",
        "ab",
    ],
)
def test_the_search_gives_the_server_s_results_in_its_order(store, url, tab, typed):
    client = create_app(open_store(store)).test_client()
    served = client.get("/search", query_string={"q": typed, "format": "json"}).json["results"]
    tab.goto(f"{url}search/?q={quote(typed)}")
    tab.locator("#results .pager").wait_for(state="attached")
    shown = tab.locator(".results a").evaluate_all("all => all.map((a) => a.firstChild.data)")
    assert shown == [each["headword"] for each in served]


@pytest.mark.parametrize("typed", ["gosoe", "goosse", "gose", "foose"])
def test_a_slip_leads_to_the_word(url, tab, typed):
    tab.goto(f"{url}search/?q={typed}&dataset=birds")
    tab.locator(".near").get_by_role("link", name="goose", exact=True).click()
    tab.locator(".results a").first.click()
    assert tab.locator("h1").inner_text() == "goose"


def test_two_slips_lead_nowhere(url, tab):
    tab.goto(f"{url}search/?q=ogoes")
    tab.locator("#results .pager").wait_for(state="attached")
    assert tab.locator("#results").inner_text().strip() == "Nothing was found."


def test_after_one_visit_the_search_and_entries_work_without_the_host(copy, browser):
    tab = browser.new_context().new_page()
    with hosting(copy) as root:
        tab.goto(root)
        tab.get_by_text("Saved for reading offline").wait_for()
    tab.reload()
    tab.get_by_role("button", name="ŋ").click()
    tab.keyboard.type("om")
    tab.keyboard.press("Enter")
    tab.locator(".results a").click()
    tab.locator("figure img").scroll_into_view_if_needed()
    tab.wait_for_function("() => document.querySelector('figure img').naturalWidth == 640")
    assert "to drum" in tab.locator("article").inner_text()
    tab.context.close()


@pytest.mark.parametrize(("width", "scheme", "ui"), [(360, "dark", "ar"), (1280, "light", "en")])
def test_axe_finds_no_serious_fault(store, tab, tmp_path, width, scheme, ui):
    axe = (npm_files("axe-core@4.14.1", tmp_path, "axe.min.js") / "axe.min.js").read_text("utf-8")
    copied(store, tmp_path / "site", "--ui", ui)
    tab.set_viewport_size({"width": width, "height": 800})
    tab.emulate_media(color_scheme=scheme)
    paths = ("", "about/", "print/", "topics/", "reverse/en/", "id/ŋoma/", "../search/?q=wood")
    with hosting(tmp_path / "site") as root:
        for path in paths:
            tab.goto(f"{root}words/{path}", wait_until="networkidle")
            assert tab.locator("html").get_attribute("lang") == ui
            assert serious_faults(tab, axe) == [], path
            assert tab.evaluate("document.documentElement.scrollWidth") <= width, path


def test_a_second_run_changes_only_what_changed(tmp_path):
    def version(gloss, *headwords):
        entries = [{"headword": each} for each in headwords]
        entries += [{"headword": f"w{n}", "id": f"w{n}"} for n in range(10, 40)]
        entries.append({"headword": "zz", "id": "zz", "senses": [{"indicator": gloss}]})
        load(tmp_path / "store", saved(tmp_path, {"langCode": "en", "entries": entries}, "d.json"))
        return copied(tmp_path / "store", site)

    def times():
        return {each: each.stat().st_mtime_ns for each in site.glob("d/*/*/*.*")}

    site = tmp_path / "site"
    version("snore", "ant")
    (site / "CNAME").write_text("example.org")
    before = times()
    assert "0 written, 0 removed" in copied(tmp_path / "store", site).stdout
    version("sleep", "ant")
    assert {each.parent.name for each, time in times().items() if before[each] != time} == {"zz"}
    version("sleep")
    assert list(site.rglob("ant*")) == []
    assert (site / "CNAME").exists()


def test_a_former_address_leads_to_the_new_one(tmp_path, tab):
    for more in ({}, {"partsOfSpeech": ["n"]}):
        entry = {"headword": "ant", "senses": [{"indicator": "insect"}], **more}
        load(tmp_path / "store", saved(tmp_path, {"langCode": "en", "entries": [entry]}, "d.json"))
    copied(tmp_path / "store", tmp_path / "site")
    with hosting(tmp_path / "site") as root:
        tab.goto(f"{root}d/entry/ant~0~0")
        tab.wait_for_url("**/d/entry/ant~n~0/")
        (sense,) = open_store(tmp_path / "store").query("SELECT * { ?s a dmlex:Sense }")
        tab.goto(root + urlsplit(sense["s"].value).path[1:])
        assert "insect" in tab.locator(":target").inner_text()


@pytest.mark.slow
def test_several_processes_write_every_entry(tmp_path):
    entries = [{"headword": f"w{n}"} for n in range(1600)]
    load(tmp_path / "store", saved(tmp_path, {"langCode": "en", "entries": entries}, "d.json"))
    copied(tmp_path / "store", tmp_path / "site")
    assert len(list((tmp_path / "site").glob("d/entry/*/index.html"))) == 1600
    shutil.rmtree(tmp_path / "site")


def test_a_folder_with_other_files_is_left_alone(store, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    done = run("static", tmp_path, "--store", store)
    assert (done.returncode, (tmp_path / "index.html").read_text()) == (2, "mine")
    assert "has other files" in done.stderr


def test_a_slip_in_a_theme_is_told_with_its_place(store, tmp_path):
    (tmp_path / "templates").mkdir()
    saved(tmp_path / "templates", "\n{% if %}", "search.html")
    done = run("static", tmp_path / "site", "--store", store, "--theme", tmp_path)
    assert done.returncode == 2
    assert "search.html:2: " in done.stderr


def test_a_file_is_no_folder(store, tmp_path):
    assert "give a folder" in run("static", saved(tmp_path, "mine"), "--store", store).stderr
