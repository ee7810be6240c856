"""What is private reaches no output. In tests/cases/private, all such text has "ZZ" in it."""

import gzip
import io
import json
from pathlib import Path

import pytest
from PIL import ExifTags, Image

import dmlex_ld
from dmlex_ld.cli import main
from dmlex_ld.exporting import write_proof
from tests.records.workbooks import excel
from tests.samples import saved, shared

CASES = Path(__file__).parents[1] / "cases" / "private"
COUNTED = {
    "publish-no.csv": ['1 row marked in the column "Publish"'],
    "phone.csv": ['2 cells of the column "Speaker phone"'],
    "hidden-row-column.xlsx": ["1 row hidden", "1 cell of"],
    "marks.db": ["1 entry marked by \\st", "1 entry marked by \\private", "1 local path"],
    "marks.lift": ["1 entry for a variant", "1 entry left with no sense", "1 e-mail address"],
    "unknown-publication.lift": ['1 entry left out of "Hauptwörterbuch"'],
    "marks.tei": ["1 <del>", "1 <particDesc>", "1 <revisionDesc>", "1 entry", "1 note"],
    "photo-folder": ["1 local path", "1 photograph"],
    "rdf-folder": ['1 file in the folder "private"'],
    "tei-folder": ['1 file in the folder "not-for-publication"'],
}


def language_for(name):
    return "qaa" if name.endswith((".csv", ".db", ".xlsx", "photo-folder")) else None


def withheld_line(findings):
    return "".join(each.message for each in findings if each.code == "withheld")


def in_public(store, folder):
    """Return all that a visitor can get, by queries, downloads, pages and a static copy."""
    client = dmlex_ld.create_app(store).test_client()
    found = [client.get("/sparql", query_string={"query": "SELECT * { ?s ?p ?o }"}).data]
    for dataset in dmlex_ld.open_store(store).datasets():
        for ending in ("", ".ttl", ".json", "/index", "/changes"):
            with client.get(f"/{dataset.name}{ending}") as answer:
                found.append(answer.data)
    assert main(["static", str(folder / "site"), "--store", str(store)]) == 0
    for file in filter(Path.is_file, (folder / "site").rglob("*")):
        content = file.read_bytes()
        found.append(str(file.relative_to(folder)).encode())
        found.append(gzip.decompress(content) if file.suffix == ".gz" else content)
    return b"\n".join(found)


@pytest.mark.parametrize("name", COUNTED)
def test_a_private_case_leaks_nowhere_and_is_counted(name, tmp_path):
    document = dmlex_ld.read(CASES / name, lang=language_for(name))
    loaded = dmlex_ld.load(tmp_path / "store", document, name="d")
    public = in_public(tmp_path / "store", tmp_path)
    assert b"balo" in public
    assert b"ZZ" not in public
    write_proof(document, tmp_path / "proof.html")
    proof = (tmp_path / "proof.html").read_text("utf-8").partition('id="withheld"')[2]
    for phrase in COUNTED[name]:
        assert phrase in withheld_line(loaded.findings)
        assert phrase.split('"')[0].replace("<", "&lt;").replace(">", "&gt;") in proof


@pytest.mark.parametrize("name", COUNTED)
def test_include_private_withholds_nothing(name, tmp_path):
    document = dmlex_ld.read(CASES / name, lang=language_for(name), include_private=True)
    assert withheld_line(dmlex_ld.load(tmp_path, document).findings) == ""
    assert "ZZ" in str(list(map(tuple, dmlex_ld.open_store(tmp_path).query("SELECT * {?s ?p ?o}"))))


def photograph_in(store):
    with dmlex_ld.create_app(store).test_client().get("/d/media/river.jpg") as answer:
        return Image.open(io.BytesIO(answer.data)).getexif()


def test_a_photograph_keeps_only_its_orientation(tmp_path):
    dmlex_ld.load(tmp_path, dmlex_ld.read(CASES / "photo-folder", lang="qaa"), name="d")
    with Image.open(CASES / "photo-folder" / "pictures" / "river.jpg") as original:
        upright = original.getexif()[ExifTags.Base.Orientation]
    assert dict(photograph_in(tmp_path)) == {ExifTags.Base.Orientation: upright}


def test_a_stored_photograph_is_cleaned_when_withholding_begins(tmp_path):
    whole = dmlex_ld.read(CASES / "photo-folder", lang="qaa", include_private=True)
    dmlex_ld.load(tmp_path, whole, name="d")
    alone = dmlex_ld.read(CASES / "photo-folder" / "words.csv", lang="qaa", include_private=False)
    dmlex_ld.load(tmp_path, alone, name="d")
    assert list(photograph_in(tmp_path)) == [ExifTags.Base.Orientation]


def converted(folder, content, name, **options):
    file = content if isinstance(content, Path) else saved(folder, content, name)
    dmlex_ld.write(dmlex_ld.read(file, **options), folder / "out.json")
    return (folder / "out.json").read_text("utf-8")


@pytest.mark.parametrize(
    ("header", "public", "private"),
    [
        ("Publish?", "x", ""),
        ("Publish", "", "FALSE"),
        ("Publicar", "sí", "no"),
        ("Veröffentlichen", "ja", "nein"),
        ("Visibility", "Public", "Members only"),
        ("Sensitive", "no", "men only"),
        ("Privé", "", "oui"),
        ("Status", "draft", "checked; do not publish"),
        ("Статус", "черновик", "секретно"),
    ],
)
def test_a_column_marks_rows(header, public, private, tmp_path):
    sheet = f"Headword,English,{header}\nbalo,river,{public}\nZZkemi,ZZ name,{private}\n,ZZ more,\n"
    result = converted(tmp_path, sheet, "d.csv", lang="qaa")
    assert ("balo" in result, "ZZ" in result) == (True, False)


@pytest.mark.parametrize(
    ("header", "value", "is_public"),
    [
        ("Internal notes", "ask again", False),
        ("Notas internas", "preguntar", False),
        ("Private", "ask again", False),
        ("Speaker", "+61 491 570 006", False),
        ("Who", "ana@example.org", False),
        ("Internal plural", "bulu", True),
        ("Phone", "ba.lo", True),
        ("Date", "01-02-2020", True),
        ("Published", "1987", True),
        ("Restriction", "used by men only", True),
        ("SAMPA", "ba.t@ri.ma", True),
    ],
)
def test_a_private_column_is_told_from_an_ordinary_one(header, value, is_public, tmp_path):
    result = converted(tmp_path, f"Headword,English,{header}\nbalo,river,{value}\n", "d.csv")
    assert ("balo" in result, value in result) == (True, is_public)


def test_a_hidden_column_still_marks_rows_and_can_be_chosen(tmp_path):
    def hide(book):
        for letter in "CD":
            book.worksheets[0].column_dimensions[letter].hidden = True

    rows = [["Headword", "English", "Publish", "French"], ["balo", "river", "yes", "fleuve"]]
    file = excel(tmp_path / "d.xlsx", {"S": [*rows, ["ZZ", "ZZ", "no", "ZZ"]]}, change=hide)
    result = converted(tmp_path, file, "", lang="qaa", map=["translation:fr=French"])
    assert ("fleuve" in result, "ZZ" in result) == (True, False)


LINKING = {
    "d.csv": "Headword,English,Synonym,Publish\nbalo,river,ZZkemi,yes\nZZkemi,name,,no\n",
    "d.db": "\\lx ZZkem\n\\mn ZZkemi\n\n\\lx balo\n\\ge river\n\\cf ZZkemi\n\\ce ZZ name\n\n"
    "\\lx ZZkemi\n\\ge name\n\\private\n",
    "d.xml": """<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body xml:lang="en">
        <entry><form><orth>balo</orth></form><sense><def>ri<del>ZZ</del>ver</def>
        <xr><ref target="#k">ZZkemi</ref></xr>
        <xr type="internal"><ref>balo</ref></xr></sense></entry>
        <div type="private"><entry xml:id="k"><form><orth>ZZkemi</orth></form></entry></div>
        <entry><form><orth>ZZsuli</orth></form><sense status="secret"><def>ZZ</def></sense></entry>
        </body></text></TEI>""",
}


@pytest.mark.parametrize("name", LINKING)
def test_links_to_a_withheld_word_go_with_it(name, tmp_path):
    result = converted(tmp_path, LINKING[name], name, lang="qaa")
    assert ("river" in result, "ZZ" in result) == (True, False)


def test_an_unknown_publication_is_asked_about(tmp_path):
    text = (CASES / "unknown-publication.lift").read_text("utf-8").replace("Haupt", "Schul")
    for options in ({}, {"publication": "Schulbuch"}):
        with pytest.raises(dmlex_ld.InvalidDataError, match="Schulwörterbuch"):
            converted(tmp_path, text, "d.lift", **options)
    assert "ZZ" not in converted(tmp_path, text, "d.lift", publication="schulwörterbuch")
    assert "ZZ" in converted(tmp_path, text, "d.lift", publication="Main Dictionary")


def test_files_of_one_name_in_two_local_folders_stay_apart(tmp_path):
    sounds = [{"soundFile": f"file:///Users/ZZ/{each}/a.wav"} for each in ("uk", "us")]
    for each in ("uk", "us"):
        (tmp_path / "sounds" / each).mkdir(parents=True)
        saved(tmp_path / "sounds" / each, each, "a.wav")
    file = saved(tmp_path, {"headword": "balo", "pronunciations": sounds}, "d.json")
    dmlex_ld.load(tmp_path / "store", file, media=tmp_path / "sounds")
    dmlex_ld.export(tmp_path / "store", "d", tmp_path / "out.json")
    client = dmlex_ld.create_app(tmp_path / "store").test_client()
    names = [
        p["soundFile"] for p in json.loads((tmp_path / "out.json").read_bytes())["pronunciations"]
    ]
    assert "ZZ" not in str(names)
    assert [client.get(f"/d/media/{name}").text for name in names] == ["uk", "us"]


def test_an_address_in_a_lexicons_or_wordnets_note_is_withheld(tmp_path):
    lexicon = (CASES / "rdf-folder" / "lexicon.ttl").read_text("utf-8")
    lexicon += ':e0 skos:note "asked \\"Ana\\", ZZ@example.org"@en .'
    wordnet = """<LexicalResource><Lexicon id="w" label="W" language="en" email="us@example.org"
        license="CC0" version="1"><LexicalEntry id="w-a" note="asked Ben, ZZ@example.org">
        <Lemma writtenForm="a" partOfSpeech="n"/></LexicalEntry></Lexicon></LexicalResource>"""
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, saved(tmp_path, lexicon, "l.ttl"), saved(tmp_path, wordnet, "w.xml"))
    values = {row[0].value for row in store.query("SELECT ?o { ?s ?p ?o }")}
    assert {'asked "Ana"', "asked Ben", "us@example.org"} <= values
    assert "ZZ" not in str(values)


def test_what_becomes_private_leaves_the_history_and_the_static_copy(tmp_path):
    def load(meaning, publish):
        rows = "".join(f"word{n},thing {n},yes\n" for n in range(20))
        sheet = (
            f"Headword,English,Publish\n{rows}ZZkemi,{meaning},{publish}\nbalo,{meaning[3:]},yes\n"
        )
        document = dmlex_ld.read(saved(tmp_path, sheet, "d.csv"), lang="qaa")
        dmlex_ld.load(tmp_path / "store", document, history=True)

    load("ZZ first", "yes")
    load("ZZ second", "yes")
    assert b"ZZkemi" in in_public(tmp_path / "store", tmp_path)
    load("ZZ second", "no")
    assert b"ZZ" not in in_public(tmp_path / "store", tmp_path)
    page = dmlex_ld.create_app(tmp_path / "store").test_client().get("/d/changes").text
    assert "balo" in page


@pytest.mark.parametrize(
    "pattern", ["sheets/tukita.csv", "toolbox/hdi.sfm", "tei/lex0-examples.xml"]
)
def test_an_ordinary_dictionary_loses_no_entry(pattern, tmp_path):
    file = shared(f"data/{pattern}")
    counts = [
        len(json.loads(converted(tmp_path, file, "", lang="qaa", include_private=each))["entries"])
        for each in (False, True)
    ]
    assert counts[0] == counts[1]


LIFT_ENTRY = '<entry><lexical-unit><form lang="sw"><text>{}</text></form></lexical-unit>{}</entry>'
LIFT_FIELD = '<field type="Private"><form lang="en"><text>yes</text></form></field>'
AS_PEOPLE_MARK = {
    "qualified.csv": "Headword,English,Publish\nbalo,river,yes\nZZa,rite,\nZZb,rite,No - ask\n",
    "ticks.csv": 'Headword,English,Private,Status\nbalo,river,,draft\nZZa,rite,"yes, men only",\n'
    "ZZb,rite,,do not publish yet\n",
    "open.csv": "Headword,English,Sensitive,Access\nbalo,river,N/A,Public (CC BY)\nZZ,rite,yes,\n",
    "continued.csv": "Headword,Sense,English,Example,Private\nbalo,1,river,,\n,2,ZZ rite,,yes\n"
    ",,,ZZ example,\n",
    "phone.csv": "Headword,English,Notes\nbalo,river,call +255 799 999 999\nkemi,name,old\n",
    "marks.lift": '<lift version="0.13">'
    + LIFT_ENTRY.format("balo", "")
    + LIFT_ENTRY.format("ZZa", '<trait name="status" value="Private"/>')
    + LIFT_ENTRY.format("ZZb", LIFT_FIELD)
    + "</lift>",
}


@pytest.mark.parametrize("name", AS_PEOPLE_MARK)
def test_a_mark_is_understood_as_people_word_it(name, tmp_path):
    document = dmlex_ld.read(saved(tmp_path, AS_PEOPLE_MARK[name], name), lang="sw")
    dmlex_ld.write(document, tmp_path / "out.json")
    written = (tmp_path / "out.json").read_text("utf-8")
    assert "balo" in written
    assert "ZZ" not in written
    assert "799" not in written
