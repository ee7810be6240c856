import csv

import pytest

from tests.suggestions.visitors import PASSWORD
from tests.web.browser import chromium, npm_files, serious_faults

pytestmark = pytest.mark.slow

COMMENT = "My aunt called it a <b>billy</b>.\nSo did I."
CORRECTION = '=HYPERLINK("http://example.org") is no pot'


def suggest(reader, site, kind, text):
    reader.goto(site.at("words/id/kettle"))
    reader.get_by_role("link", name="Suggest a correction, or comment").click()
    reader.get_by_label(kind).check()
    reader.get_by_label("It is about").select_option(label="a pot for boiling water")
    reader.get_by_label("Your suggestion").fill(text)
    reader.get_by_label("Your name").fill("Reader Ñ")
    reader.get_by_label("Your email").fill("reader@example.org")
    reader.get_by_role("button", name="Send").click()
    assert "Thank you" in reader.get_by_role("status").inner_text()


def sign_in(page, site):
    page.goto(site.at("-/review"))
    page.get_by_label("Name").fill("reviewer")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()


def test_suggestions_go_through_review_to_the_page_and_the_table(site):
    with chromium() as browser:
        reader = browser.new_page(java_script_enabled=False)
        suggest(reader, site, "a comment", COMMENT)
        suggest(reader, site, "a correction", CORRECTION)
        reader.goto(site.at("search?q=samovar"))
        reader.get_by_role("link", name="Suggest a missing word").click()
        reader.get_by_label("What it means").fill("an urn for tea")
        reader.get_by_role("button", name="Send").click()
        reader.goto(site.at("words/id/kettle"))
        assert "billy" not in reader.content()

        lexicologist = browser.new_page(java_script_enabled=False)
        sign_in(lexicologist, site)
        assert "reader@example.org" in lexicologist.inner_text("main")
        for left in (2, 1, 0):
            lexicologist.get_by_role("button", name="Accept").first.click()
            lexicologist.get_by_role("link", name=f"Waiting ({left})").wait_for()
        with lexicologist.expect_download() as download:
            lexicologist.get_by_role("link", name="as a table").click()
        with download.value.path().open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))

        reader.reload()
        assert reader.inner_text(".comment .written") == COMMENT
        assert "Reader Ñ" in reader.inner_text(".comment cite")
        assert "reader@example.org" not in reader.content()
        assert "HYPERLINK" not in reader.content()
    assert [(row["kind"], row["headword"], row["sense"], row["suggestion"]) for row in rows] == [
        ("correction", "kettle", "a pot for boiling water", f"'{CORRECTION}"),
        ("word", "samovar", "", "an urn for tea"),
    ]
    assert (rows[0]["suggested by"], rows[0]["accepted by"]) == ("Reader Ñ", "reviewer")
    assert site.get(rows[0]["IRI"]).ok


def test_the_pages_have_no_serious_fault_of_accessibility(site, tmp_path):
    axe = (npm_files("axe-core@4.14.1", tmp_path, "axe.min.js") / "axe.min.js").read_text("utf-8")
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 360, "height": 700})
        suggest(page, site, "a comment", "one more")
        sign_in(page, site)
        about = site.at("words/id/kettle")
        for path in ("-/review", "-/sign-in", "-/suggestion", f"-/suggestion?about={about}"):
            page.goto(site.at(path))
            assert serious_faults(page, axe) == []
            assert page.evaluate("document.documentElement.scrollWidth") <= 360
