import pytest

from dmlex_ld.web.views.query_page import YASGUI_VERSION
from tests.formats.test_folders import EXPORT, as_zip
from tests.samples import saved
from tests.serving import serving
from tests.web.browser import npm_files, serious_faults

pytestmark = pytest.mark.slow

QUERY = 'SELECT ?entry { ?entry dmlex:headword "goose" }'
PAGES = [
    *("", "birds", "birds/index?letter=D", "birds/id/bird", "birds/id/goose-animal", "fowl/id/w-2"),
    *("fowl/id/w-goose", "birds/id/goose?view=data", "search?q=bird", "birds/id/gose"),
    "-/model",
    f"sparql?query={QUERY}",
]


@pytest.fixture(scope="module")
def site(browser, merged, tmp_path_factory):
    """With YASGUI hosted in the site's own theme."""
    theme = tmp_path_factory.mktemp("theme")
    files = "build/yasgui.min.js", "build/yasgui.min.css"
    npm_files(f"@zazuko/yasgui@{YASGUI_VERSION}", theme / "static" / "yasgui", *files)
    with serving(merged.store, "--theme", theme, "--yasgui-url=-/static/yasgui") as running:
        yield running


@pytest.fixture(scope="module")
def axe(browser, tmp_path_factory):
    folder = npm_files("axe-core@4.14.1", tmp_path_factory.mktemp("axe"), "axe.min.js")
    return (folder / "axe.min.js").read_text("utf-8")


@pytest.fixture
def tab(browser):
    """A page that fails its test on a script's error, or one against the security policy."""
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda line: "Content Security" in line.text and errors.append(line.text))
    yield page
    page.close()
    assert errors == []


def test_from_a_suggestion_by_way_of_a_relation_to_the_data_and_a_query(site, tab):
    tab.goto(site.url)
    tab.get_by_role("combobox").press_sequentially("gee")
    tab.get_by_role("option").first.wait_for()
    tab.keyboard.press("ArrowDown")
    assert "goose" in tab.get_by_role("option", selected=True).inner_text()
    tab.keyboard.press("Enter")
    tab.wait_for_url("**/birds/id/goose")
    tab.locator(".diagram a text").last.click()
    tab.wait_for_url("**/birds/id/bird-animal")
    assert "feathers" in tab.locator(".chosen").inner_text()
    tab.get_by_role("link", name="Data view").click()
    assert "dmlex:Sense" in tab.locator(".triples").first.inner_text()
    tab.get_by_role("link", name="Query this").click()
    tab.locator(".CodeMirror").click()
    tab.keyboard.press("ControlOrMeta+a")
    tab.keyboard.insert_text(QUERY)
    with tab.expect_navigation():
        tab.get_by_role("button", name="Run").click()
    tab.locator("#results a").click()
    assert tab.locator("h1").inner_text() == "goose"


def test_an_svg_picture_shows_and_runs_no_script(browser, tmp_path):
    script = "<script>console.log('ran')</script>"
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="40" height="9">{script}</svg>'
    export = as_zip(tmp_path / "words.zip", {**EXPORT, "Words/pictures/trap.svg": svg})
    page, said = browser.new_page(), []
    page.on("console", lambda line: said.append(line.text))
    with serving(tmp_path / "store", export) as running:
        page.goto(f"{running.url}words/id/tolu")
        page.wait_for_function("() => document.querySelector('figure img').naturalWidth == 40")
        with page.expect_download():
            page.evaluate("location = document.querySelector('figure img').src")
    page.close()
    assert "ran" not in said


def test_all_works_without_javascript(site, browser):
    page = browser.new_context(java_script_enabled=False).new_page()
    page.goto(site.url)
    page.get_by_role("searchbox").fill("duck")
    page.keyboard.press("Enter")
    page.get_by_label("Part of speech").select_option("verb")
    page.get_by_role("button", name="Filter").click()
    page.wait_for_url("**pos=verb*")
    page.locator(".results a").click()
    assert "lower the head" in page.locator("article").inner_text()
    page.goto(site.at("sparql"))
    page.get_by_role("link", name="reverse-lookup").click()
    page.get_by_role("button", name="Run").click()
    assert page.locator("#results a").first.inner_text().startswith("birds/id/")


def test_an_altered_yasgui_is_not_run_and_the_form_stays(site, tab):
    tab.route("**/yasgui.min.js", lambda route: route.fulfill(body="window.altered = true"))
    tab.goto(site.at("sparql"), wait_until="networkidle")
    assert tab.evaluate("window.altered") is None
    tab.get_by_label("Query", exact=True).fill("SELECT nonsense")
    tab.get_by_role("button", name="Run").click()
    assert tab.get_by_role("alert").inner_text()


@pytest.mark.parametrize(("width", "scheme"), [(360, "dark"), (1280, "light")])
def test_axe_finds_no_serious_problem_and_nothing_overflows(site, tab, axe, width, scheme):
    tab.set_viewport_size({"width": width, "height": 800})
    tab.emulate_media(color_scheme=scheme)
    problems = []
    for path in PAGES:
        tab.goto(site.at(path))
        if path.startswith("sparql"):
            tab.locator(".CodeMirror").wait_for()
        elif not path:
            tab.get_by_role("combobox").fill("b")
            tab.get_by_role("option").first.wait_for()
        problems += [(path, *fault) for fault in serious_faults(tab, axe)]
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, path
    assert problems == []


def test_a_right_to_left_entry(tab, tmp_path):
    definitions = [{"text": "PDF أو صحف مجموعة."}, {"text": "كتاب is a book."}]
    entries = [{"id": "a", "headword": "كتاب", "senses": [{"definitions": definitions}]}]
    file = saved(tmp_path, {"langCode": "ar", "entries": [*entries, {"headword": "كلب"}]})
    with serving(tmp_path / "s", file, "--yasgui-url", "none") as arabic:
        tab.goto(arabic.at("dictionary/id/a"))
        directions = "all => all.map(each => getComputedStyle(each).direction)"
        assert tab.locator(".definition").evaluate_all(directions) == ["rtl", "ltr"]
        heading, word = (tab.locator(f".nearby {n}").first.bounding_box() for n in ("h2", "a"))
        assert word["x"] == pytest.approx(heading["x"], abs=1)


def test_print_is_on_white_in_dark_mode(tab, site):
    tab.emulate_media(media="print", color_scheme="dark")
    tab.goto(site.at("birds/id/bird"))
    assert tab.evaluate("getComputedStyle(document.documentElement).colorScheme") == "light"


def test_a_search_starts_in_its_dictionary_and_suggests_on_the_results_page(site, tab):
    tab.set_viewport_size({"width": 360, "height": 640})
    tab.goto(site.at("birds/id/bird"))
    tab.get_by_role("combobox").fill("goose")
    with tab.expect_navigation():
        tab.keyboard.press("Enter")
    assert tab.locator("select[name=dataset]").input_value() == "birds"
    box = tab.locator(".results li").first.bounding_box()
    assert box["y"] + box["height"] < 640
    tab.get_by_label("Word to look up").fill("duc")
    tab.locator("#suggestions li").first.click()
    tab.wait_for_url("**/birds/id/duck*")


def test_the_plain_query_page_completes_sorts_and_shares(merged, tab):
    tab.goto(merged.at("sparql"))
    area = tab.get_by_label("Query", exact=True)
    area.fill("SELECT ?word { ?entry ")
    area.press_sequentially("dmlex:headwo")
    tab.locator("#names").get_by_text("dmlex:headword", exact=True).click()
    area.press_sequentially(" ?word }")
    query = "SELECT ?word { ?entry dmlex:headword ?word }"
    tab.goto(tab.get_by_role("link", name="Link to this query").get_attribute("href"))
    assert area.input_value() == query
    with tab.expect_navigation():
        tab.get_by_role("button", name="Run").click()
    tab.locator("#results").get_by_role("button", name="word").click()
    words = tab.locator("#results td").all_inner_texts()
    assert len(words) > 2
    assert words == sorted(words, key=str.casefold)
    tab.locator("#languages a[lang=fr]").click()
    assert tab.locator("textarea").input_value() == query
