"""A file as people save it gives the result of the clean one."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import unicodedata
import zipfile

import pytest

from dmlex_ld.findings import InvalidDataError
from dmlex_ld.formats.dmlex.xml import NAMESPACE
from dmlex_ld.formats.files import read_file
from tests.samples import as_json, codes_of, rewritten, saved, shared

SPOKEN = [{"transcriptions": [{"text": "kafe", "scheme": "fr-fonipa"}]}]
ENTRY = {"id": "7", "headword": "café", "homographNumber": "2", "labels": ["usé"]}
CLEAN = {"langCode": "fr", "entries": [ENTRY | {"pronunciations": SPOKEN}]}
JSON = json.dumps(CLEAN, ensure_ascii=False, indent=1)
HEADWORD = "<headword>café</headword>"
XML = f"""<lexicographicResource xmlns="{NAMESPACE}" langCode="fr">
<entry id="7" homographNumber="2">{HEADWORD}<label tag="usé"/>
<pronunciation><transcription scheme="fr-fonipa"><text>kafe</text></transcription></pronunciation>
</entry>
</lexicographicResource>"""


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


EITHER = {
    "three-letter code": lambda text: text.replace('"fr"', '"fre"'),
    "scheme by name": lambda text: text.replace("fr-fonipa", "IPA"),
    "decomposed tag": lambda text: text.replace("usé", unicodedata.normalize("NFD", "usé")),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "gz": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "zip": lambda text: zipped({"d/README.txt": "a", "d/words": text, "d/LICENSE-CC-BY": "b"}),
    "zip of legal terms": lambda text: zipped({"copyright.xml": text, "COPYRIGHT": "a"}),
    "gz in a zip": lambda text: zipped({"words.gz": gzip.compress(text.encode())}),
}
VARIANTS = {
    **{f"XML, {name}": change(XML) for name, change in EITHER.items()},
    **{f"JSON, {name}": change(JSON) for name, change in EITHER.items()},
    "no namespace": XML.replace(f' xmlns="{NAMESPACE}"', ""),
    "wrapper": f"<root>{XML}</root>",
    "wrapper with a language": XML.replace("lexicographicResource", "root"),
    "wrapper with the language last": XML.replace("lexicographicResource", "root")
    .replace(' langCode="fr"', "")
    .replace("</entry>", "</entry><language>fr</language>"),
    "list elements": XML.replace("<entry ", "<entries><entry ")
    .replace("</entry>", "</entry></entries>")
    .replace('<label tag="usé"/>', '<labels> <label tag="usé"/> </labels>'),
    "list element in a draft": XML.replace(
        '<label tag="usé"/>', '<labels><label value="usé"/></labels>'
    ).replace("langCode", "language"),
    "JSON wrapper": f'{{"lexicographicResource": {JSON}}}',
    "utf8": f"<?xml version='1.0' encoding='utf8'?>{XML}",
    "declared code page": f'<?xml version="1.0" encoding="windows-1252"?>{XML}'.encode("cp1252"),
    "out of order": XML.replace(HEADWORD, "").replace("</entry>", f"{HEADWORD}</entry>"),
    "language last": XML.replace(' langCode="fr"', "")
    .replace("fr-fonipa", "IPA")
    .replace("</entry>", "</entry><language>fra</language>"),
    "empty attribute": XML.replace("<pronunciation>", '<pronunciation soundFile="">'),
    "numbers": JSON.replace('"7"', "7").replace('"2"', "2"),
    "null and empty": JSON.replace('"id"', '"senses": null, "etymologies": [], "id"').replace(
        '"langCode"', '"title": "", "uri": null, "langCode"'
    ),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_reads_as_the_clean_file_whatever_its_extension(tmp_path, name):
    path = saved(tmp_path, VARIANTS[name], "words.csv")
    assert as_json(path) == CLEAN
    breaks_the_standard = name in ("out of order", "numbers")  # Sections 5.1.3 and 5.2.2.
    severities = {finding.severity for finding in read_file(path).findings()} - {"note"}
    assert severities == ({"warning"} if breaks_the_standard else set())


@pytest.mark.parametrize("text", [XML, JSON], ids=["xml", "json"])
def test_an_undeclared_code_page_is_not_guessed(tmp_path, text):
    path = saved(tmp_path, text.encode("cp1252"))
    with pytest.raises(InvalidDataError, match="--encoding"):
        read_file(path)
    assert as_json(path, encoding="windows-1252") == CLEAN


def test_a_zip_of_two_dictionaries_names_them(tmp_path):
    path = saved(tmp_path, zipped({"README": "a", "a.xml": XML, "b.json": JSON}))
    with pytest.raises(InvalidDataError, match=r'holds "a\.xml", "b\.json"'):
        read_file(path)


def test_decomposed_prose_is_kept_as_written_with_a_warning():
    path = shared("cases/awkward-headwords.json")
    assert "cafe\u0301" in [entry["headword"] for entry in as_json(path)["entries"]]
    assert "not-nfc" in codes_of(read_file(path).findings(), "warning")


def test_the_export_of_a_script_reads_with_notes_alone():
    path = shared("cases/exported-by-a-script.xml")
    expected = shared("cases/exported-by-a-script.expected.json").read_text(encoding="utf-8")
    assert as_json(path) == json.loads(expected)
    assert {finding.severity for finding in read_file(path).findings()} == {"note"}


def test_a_tar_archive_is_read(tmp_path):
    path = tmp_path / "words.tgz"
    with tarfile.open(path, "w:gz") as archive:
        archive.add(saved(tmp_path, XML), "words.xml")
    assert as_json(path) == as_json(saved(tmp_path, XML))


def test_a_wrapper_keeps_the_relations_beside_its_entries(tmp_path):
    entries = "".join(f'<entry id="{word}"><headword>{word}</headword></entry>' for word in "ab")
    relation = '<relation type="see"><member ref="a"/><member ref="b"/></relation>'
    read = as_json(saved(tmp_path, f"<root>{entries}{relation}</root>"), lang="en")
    assert read["relations"] == [{"type": "see", "members": [{"ref": "a"}, {"ref": "b"}]}]


def test_entries_listed_by_key_are_read_with_a_warning(tmp_path):
    entries = {word: {"headword": word} for word in ("cat", "id", "dog")}
    path = saved(tmp_path, {"langCode": "en", "entries": entries})
    assert as_json(path)["entries"] == list(entries.values())
    assert codes_of(read_file(path).findings(), "warning") == ["left-behind"]


def test_joined_nvh_files_may_each_have_a_byte_order_mark(tmp_path):
    joined = b"".join(f"entry: {word}\n  pos: n\n".encode("utf-8-sig") for word in "ab")
    read = as_json(saved(tmp_path, joined), lang="en")
    assert read["entries"] == [{"headword": word, "partsOfSpeech": ["n"]} for word in "ab"]


def test_a_line_without_a_file_is_called_a_line(tmp_path):
    path = saved(tmp_path, XML.replace("<entry ", '<entry frequency="3" '))
    (left_behind,) = [f for f in rewritten(path, "json", tmp_path)[1] if f.code == "left-behind"]
    assert str(left_behind).startswith(("line 2: warning", f"{path}:2: warning"))
