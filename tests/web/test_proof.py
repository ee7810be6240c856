"""The proof shows what became of a file, whatever the file, and is one page that loads nothing."""

import html5lib
import pytest

import dmlex_ld
from dmlex_ld import exporting
from dmlex_ld.cli import main
from dmlex_ld.document import reading_of
from dmlex_ld.ledger import Excerpt, Fate, Outcome
from tests.samples import EXAMPLE, saved
from tests.validation.faults import FAULTS, planted
from tests.web.markup import text_of, tree, with_class

POINTERS = """
[pointers]
entry = "/words/word"
headword = "form"
sense = "meaning"
definition = "meaning/gloss"
"""
NASTY = "</pre><script>alert(1)</script>"


def word(form, more=""):
    return f"<word><form>{form}</form><meaning><gloss>like {form}</gloss></meaning>{more}</word>\n"


def parsed(path):
    return html5lib.parse(path.read_text("utf-8"), namespaceHTMLElements=False)


def proof(folder, file, *options, status=0):
    output = folder / "proof.html"
    assert main(["proof", str(file), "--output", str(output), *map(str, options)]) == status
    return parsed(output)


def own_xml(folder, words):
    file = saved(folder, f"<words><preface>Read on.</preface>{''.join(words)}</words>", "own.xml")
    return file, saved(folder, POINTERS, "own.toml")


def by_id(page, name):
    return page.find(f".//*[@id='{name}']")


def cells(page, fate):
    return {text_of(row[0]): [*map(text_of, row[1:])] for row in by_id(page, fate).iter("tr")}


def headwords(page):
    return [text_of(each.find("header")[0]) for each in page.iter("article")]


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proof")
    words = [word(f"plim{n}") for n in range(100)]
    words[77] = word("drov", f"<whim>{NASTY.replace('<', '&lt;')}</whim>")
    file, pointers = own_xml(folder, words)
    document = dmlex_ld.read(file, pointers=pointers, lang="en")
    dmlex_ld.load(folder / "store", document)
    return proof(folder, file, "--pointers", pointers, "--lang", "en"), folder / "store"


def test_each_path_has_its_place_its_count_and_a_sample(imported):
    page, _ = imported
    place, times, first, _ = cells(page, "mapped")["word/meaning/gloss"]
    assert (place, times, first) == (
        'definitionignore = "meaning/gloss"',
        "100",
        "like plim0 line 1",
    )
    assert cells(page, "kept")["word/whim"][1:] == ["1", f"{NASTY} line 78", "drov"]


def test_the_samples_cover_a_rare_path_and_what_they_lack_is_named(imported):
    page, _ = imported
    assert len(headwords(page)) == 30
    assert "drov" in headwords(page)
    assert [text_of(each) for each in by_id(page, "not-shown").iter("li")] == ["words/preface"]


def test_an_entry_reads_as_on_the_site_beside_its_marked_source(imported):
    page, store = imported
    sample = next(each for each in with_class(page, "sample") if headwords(each) == ["drov"])
    assert [text_of(each) for each in with_class(sample.find(".//pre"), "kept")] == [NASTY]
    client = dmlex_ld.create_app(store).test_client()
    path = client.get("/search?q=drov&format=json").json["results"][0]["path"]
    published = tree(client.get(f"/{path}", headers={"Accept": "text/html"}))
    assert text_of(sample.find(".//article")) == text_of(published.find(".//article"))


def test_it_loads_nothing_and_runs_nothing(imported):
    page, _ = imported
    assert not [each for each in page.iter() if each.tag in ("script", "link") or each.get("src")]
    assert all(each.get("href").startswith("#") for each in page.iter("a"))


def test_paths_beyond_the_samples_are_named_and_a_loss_is_never_among_them(tmp_path):
    file, pointers = own_xml(tmp_path, [word(f"w{n}", f"<x{n}>odd</x{n}>") for n in range(50)])
    document = dmlex_ld.read(file, pointers=pointers, lang="en")
    ledger = reading_of(document).report.ledger
    ledger.count("word/gone", Outcome(Fate.LOST, "no place"), "tarnel", "line 51")
    source = [("<gone>", None), ("tarnel", Fate.LOST)]
    ledger.offer_excerpt({"word/gone"}, lambda: Excerpt(source, [], frozenset({"word/gone"}), ""))
    exporting.write_proof(document, tmp_path / "proof.html")
    page = parsed(tmp_path / "proof.html")
    samples = with_class(page, "sample")
    assert len(samples) == 40
    assert [text_of(each) for each in with_class(samples[-1].find(".//pre"), "lost")] == ["tarnel"]
    shown = {f"word/x{name[1:]}" for name in headwords(page)}
    named = {text_of(each) for each in by_id(page, "not-shown").iter("li")}
    assert named == {"words/preface", *(f"word/x{n}" for n in range(50))} - shown


def test_dmlex_has_no_account_and_shows_its_entries_with_their_links(tmp_path):
    page = proof(tmp_path, EXAMPLE)
    assert "DMLex is read as it is" in text_of(page.find("body"))
    assert "goose" in headwords(page)
    assert "bird" in [text_of(a) for each in with_class(page, "related") for a in each.iter("a")]


def test_an_invalid_file_has_a_proof_with_its_findings_and_entries(tmp_path):
    entries = [{"id": "a", "headword": "plim"}, {"id": "a", "headword": "drov"}, {"senses": [{}]}]
    relations = [{"type": "see", "members": [{"ref": "a"}, {"ref": "nowhere"}]}]
    file = saved(tmp_path, {"langCode": "en", "entries": entries, "relations": relations})
    page = proof(tmp_path, file, status=1)
    assert "cannot be published" in text_of(with_class(page, "refusal")[0])
    assert "nowhere" in " ".join(map(text_of, with_class(page, "findings")))
    assert headwords(page) == ["plim", "drov", ""]


def test_an_unreadable_file_has_a_proof_that_says_why(tmp_path):
    page = proof(tmp_path, saved(tmp_path, "<lift>\n<entry>\n</lift>", "cut.lift"), status=1)
    assert "could not be read" in text_of(with_class(page, "refusal")[0])
    assert "line 3" in text_of(with_class(page, "findings")[0])


def test_the_proof_never_replaces_the_file_itself(tmp_path):
    file = saved(tmp_path, EXAMPLE.read_bytes(), "birds.xml")
    assert main(["proof", str(file), "--output", str(file)]) == 2
    assert file.read_bytes() == EXAMPLE.read_bytes()


def test_a_slip_in_the_files_name_leaves_the_last_proof(tmp_path):
    earlier = proof(tmp_path, EXAMPLE)
    assert headwords(proof(tmp_path, tmp_path / "absent.xml", status=1)) == headwords(earlier)


@pytest.mark.parametrize("half", [0, 1])
def test_entries_with_any_fault_can_be_shown(tmp_path, half):
    faulty = planted([content for _, content in list(FAULTS.values())[half::2]])
    page = proof(tmp_path, saved(tmp_path, faulty), status=1)
    assert len(with_class(page, "sample")) >= min(len(faulty["entries"]), 30)
    assert all(headwords(each) for each in with_class(page, "sample"))


def test_local_pictures_are_part_of_the_page_within_a_limit(tmp_path):
    (tmp_path / "media").mkdir()
    saved(tmp_path / "media", b"GIF89a", "small.gif")
    saved(tmp_path / "media", bytes(3_000_001), "large.gif")
    pictures = [{"file": name} for name in ("small.gif", "large.gif", "https://example.org/a.gif")]
    entries = [{"headword": "plim", "x-pictures": pictures}]
    file = saved(tmp_path, {"langCode": "en", "entries": entries})
    page = proof(tmp_path, file, "--media", tmp_path / "media")
    assert [each.get("src") for each in page.iter("img")] == ["data:image/gif;base64,R0lGODlh"]
    assert len(with_class(page, "absent")) == 2
    assert "1 of the pictures would have made this page too large" in text_of(page.find("body"))
