"""A folder or an archive is one dataset."""

import io
import stat
import tarfile
import tempfile
import zipfile
from base64 import b64encode
from pathlib import Path
from urllib.parse import urljoin

import pytest

from dmlex_ld import InvalidDataError, create_app, load, open_store, read, validate, write
from dmlex_ld.document import reading_of
from dmlex_ld.exporting import write_proof
from dmlex_ld.files import archives, source
from tests.web.markup import tree

WINDOWS_PATH = "C:\\Words\\Pictures\\trap.svg"
LIFT = f"""<lift version="0.13"><entry id="tolu">
<lexical-unit><form lang="fi"><text>tolu</text></form></lexical-unit>
<pronunciation><media href="Tolé.WAV"/></pronunciation>
<sense id="s"><gloss lang="en"><text>trap</text></gloss>
<illustration href="{WINDOWS_PATH}"/></sense>
</entry></lift>"""
EXPORT = {
    "Words/words.lift": LIFT,
    "Words/words - Copy.lift": LIFT,
    "Words/settings.xml": "<settings/>",
    "Words/audio/tole\u0301.wav": "sound",
    "Words/pictures/trap.svg": "<svg><script>alert(1)</script></svg>",
    "__MACOSX/Words/._words.lift": "litter",
}
ONTOLEX = "@prefix o: <http://www.w3.org/ns/lemon/ontolex#> .\n"


def as_folder(path, files):
    for name, text in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_text(text, encoding="utf-8")
    return path


def as_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def as_tar(path, files, *more, mode="w:gz"):
    with tarfile.open(path, mode) as archive:
        for member in more:
            archive.addfile(member)
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    return path


def as_plain_file(path, files):
    return as_folder(path, files) / "Words/words.lift"


def tei(title, *words):
    entries = "".join(
        f"<entry><form><orth>{word}</orth></form><sense><def>a {word}</def></sense></entry>"
        for word in words
    )
    header = (
        f"<teiHeader><fileDesc><titleStmt><title>{title}</title></titleStmt></fileDesc></teiHeader>"
    )
    return f'<TEI>{header}<text><body xml:lang="en">{entries}</body></text></TEI>'


def headwords(path):
    return [entry.text("headword") for entry in reading_of(read(path)).dictionaries[0].entries]


def messages(findings, code):
    return " ".join(finding.message for finding in findings if finding.code == code)


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.mark.parametrize("pack", [as_folder, as_zip, as_tar, as_plain_file])
def test_an_export_loads_with_its_sounds_and_pictures(pack, tmp_path, temporary):
    document = read(pack(tmp_path / "words", EXPORT))
    assert not [path for path in temporary.iterdir() if path.is_dir()]
    store = open_store(tmp_path / "store")
    assert not messages(load(store, document).findings, "missing-media")
    site = create_app(store).test_client()
    assert site.get("/words/media/Tolé.WAV").data == b"sound"
    picture = site.get("/words/media/trap.svg")
    assert picture.mimetype == "image/svg+xml"
    assert picture.headers["Content-Security-Policy"].startswith("sandbox; default-src 'none'")


@pytest.mark.parametrize("pack", [as_folder, as_zip])
def test_the_proof_of_an_export_has_its_pictures(pack, tmp_path):
    write_proof(read(pack(tmp_path / "words", EXPORT)), tmp_path / "proof.html")
    picture = b64encode(EXPORT["Words/pictures/trap.svg"].encode()).decode()
    assert f"data:image/svg+xml;base64,{picture}" in (tmp_path / "proof.html").read_text("utf-8")


def test_the_recording_of_a_definition_is_played(tmp_path):
    spoken = '<definition><form lang="es-Zxxx-x-audio"><text>la nasa.wav</text></form></definition>'
    files = {"w.lift": LIFT.replace("</sense>", f"{spoken}</sense>"), "audio/la nasa.wav": "nasa"}
    store = open_store(tmp_path / "store")
    load(store, as_zip(tmp_path / "words.zip", files))
    site = create_app(store).test_client()
    (player,) = tree(site.get("/words/id/tolu", headers={"Accept": "text/html"})).iter("audio")
    assert site.get(urljoin("/words/id/tolu", player.get("src"))).data == b"nasa"


def test_files_that_were_not_read_are_named(tmp_path):
    findings = read(as_zip(tmp_path / "a", EXPORT | {"Words/export/w.lift": LIFT})).findings
    unread = '2 files were not read: "Words/settings.xml", "Words/words - Copy.lift"'
    assert messages(findings, "unread-files") == unread
    assert "Words/export/w.lift" in messages(findings, "unread-dictionary")


def test_a_sound_is_found_in_a_zip_that_names_it_in_a_code_page(tmp_path):
    files = {"w.lift": LIFT.replace("Tolé", "шум"), "audio/XXX.wav": "sound"}
    path = as_zip(tmp_path / "words", files)
    path.write_bytes(path.read_bytes().replace(b"XXX.wav", "шум.wav".encode("cp866")))
    load(tmp_path / "store", path)
    site = create_app(open_store(tmp_path / "store")).test_client()
    assert site.get("/words/media/шум.WAV").data == b"sound"


@pytest.mark.parametrize("files", [(LIFT, LIFT), (tei("Birds", "a", "b"), tei("Fish", "c", "d"))])
def test_two_dictionaries_are_ambiguous(files, tmp_path):
    with pytest.raises(InvalidDataError, match=r'ambiguous-folder.*"a", "b"'):
        read(as_folder(tmp_path, dict(zip("ab", files, strict=True))))


def test_tei_files_of_one_entry_are_joined_and_a_damaged_one_is_named(tmp_path):
    folder = as_folder(tmp_path, {"a.xml": tei("plim", "plim"), "b.xml": tei("drov", "drov")})
    assert headwords(folder) == ["plim", "drov"]
    assert not reading_of(read(folder)).dictionaries[0].root.text("title")
    (folder / "c.xml").write_text("<TEI>\n<entry></TEI>")
    finding = validate(folder).findings[-1]
    assert (Path(finding.file).name, finding.line) == ("c.xml", 2)


def test_an_included_file_is_read_once(tmp_path):
    main = '<TEI><include xmlns="http://www.w3.org/2001/XInclude" href="a.xml"/></TEI>'
    path = as_zip(tmp_path / "words", {"a.xml": tei("A", "plim"), "main.xml": main})
    assert headwords(path) == ["plim"]
    assert not [each for each in read(path).findings if each.code.startswith("unread")]


def test_blank_nodes_of_different_files_stay_apart(tmp_path):
    text = ONTOLEX + '<#e> a o:Word; o:canonicalForm _:f . _:f o:writtenRep "{}"@en .'
    folder = as_folder(tmp_path, {f"{word}.ttl": text.format(word) for word in ("drov", "plim")})
    entries = reading_of(read(folder, as_dmlex=True)).dictionaries[0].entries
    assert [(e.text("headword"), list(e.all("inflectedForm"))) for e in entries] == [
        ("drov", []),
        ("plim", []),
    ]


def test_a_collection_of_wordnets_keeps_each_licence(tmp_path):
    text = """<LexicalResource><Lexicon id="{0}" label="W" language="en"
    email="a@example.org" version="1">
    <LexicalEntry id="{0}-e"><Lemma writtenForm="plim" partOfSpeech="n"/>
    <Sense id="{0}-s" synset="{0}-none"/></LexicalEntry></Lexicon></LexicalResource>"""
    files = {f"{name}/wn.xml": text.format(name) for name in "ab"}
    files |= {"a/LICENSE": "Free", "b/LICENSE": "Not free", "citation.bib": "@book{w}"}
    document = read(as_tar(tmp_path / "all.tar.gz", files))
    write(document, tmp_path / "out.xml", format="wn-lmf")
    written = (tmp_path / "out.xml").read_text()
    assert written.index('license="Free"') < written.index('license="Not free"')
    assert written.count('citation="@book{w}"') == 2
    faults = [each for each in validate(document).findings if each.code == "wordnet-target"]
    assert {Path(each.file).parent.name for each in faults} == {"a", "b"}


@pytest.mark.parametrize("pack", [as_zip, as_tar])
@pytest.mark.parametrize("name", ["../out", "a/../../out", "..\\out"])
def test_an_archive_cannot_write_outside_its_place(pack, name, tmp_path, temporary):
    with pytest.raises(InvalidDataError, match="outside-reference"):
        read(pack(tmp_path / "words", {"w.lift": LIFT, name: "x"}))
    assert not list(temporary.iterdir())


@pytest.mark.parametrize("pack", [as_zip, as_tar])
def test_an_absolute_name_counts_from_the_top_of_the_archive(pack, tmp_path, temporary):
    outside = tmp_path / "outside.wav"
    assert headwords(pack(tmp_path / "words", {"/w.lift": LIFT, str(outside): "x"})) == ["tolu"]
    assert not outside.exists()


@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE, "zip", "folder"])
def test_a_link_does_not_publish_a_file_from_outside(kind, tmp_path):
    private = tmp_path / "private.wav"
    private.write_text("private")
    path, name, files = tmp_path / "words", "Tolé.WAV", {"w.lift": LIFT}
    if kind == "folder":
        (as_folder(path, files) / name).symlink_to(private)
    elif kind == "zip":
        link = zipfile.ZipInfo(name)
        link.external_attr = stat.S_IFLNK << 16
        as_zip(path, {**files, link: str(private)})
    else:
        link = tarfile.TarInfo(name)
        link.type, link.linkname = kind, str(private)
        as_tar(path, files, link)
    store = open_store(tmp_path / "store")
    assert name in messages(load(store, read(path)).findings, "unread-dictionary")
    assert create_app(store).test_client().get(f"/words/media/{name}").status_code == 404


def test_a_link_is_not_unpacked(tmp_path, temporary):
    link = tarfile.TarInfo("audio")
    link.type, link.linkname = tarfile.SYMTYPE, str(temporary)
    document = read(as_tar(tmp_path / "words", {"w.lift": LIFT, "audio/a.wav": "x"}, link))
    assert '"audio"' in messages(document.findings, "unread-dictionary")
    assert not (temporary / "a.wav").exists()


@pytest.mark.parametrize("pack", [as_zip, as_tar])
@pytest.mark.parametrize(
    ("limit", "value"),
    [("MAX_FILES", 1), ("MAX_FOLDER_DEPTH", 2), ("MAX_BYTES", 900_000), ("RATIO_STRETCH", 1000)],
)
def test_an_archive_has_limits(pack, limit, value, tmp_path, monkeypatch, temporary):
    monkeypatch.setattr(archives, limit, value)
    monkeypatch.setattr(source, limit, value, raising=False)
    with pytest.raises(InvalidDataError, match="over-limit"):
        read(pack(tmp_path / "words", {"w.lift": LIFT, "a/b/c.wav": " " * 1_000_000}))
    assert not list(temporary.iterdir())


def test_a_tar_that_ends_within_a_header_is_refused(tmp_path):
    path = as_tar(tmp_path / "words", {"a": "x", "b": "y"}, mode="w")
    path.write_bytes(path.read_bytes()[:1100])
    with pytest.raises(InvalidDataError, match="cut short"):
        read(path)
