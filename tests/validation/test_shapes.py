"""Editing our shapes, and bringing one's own."""

import shutil

import pytest

from dmlex_ld.findings import DmlexError
from tests.samples import PROJECT, codes_of, saved
from tests.validation.verdicts import findings

DMLEX = "https://docs.oasis-open.org/lexidma/dmlex/v1.0/schemas/RDF/dmlex.ttl#"
PREFIXES = f"@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix dmlex: <{DMLEX}> .\n"
ENTRIES = "[] sh:targetClass dmlex:Entry ; "
DICTIONARY = """<lexicographicResource langCode="en">
<entry><headword>owl</headword><sense><indicator>bird</indicator></sense></entry>
<entry><headword>nightjar</headword><sense/></entry>
<entry><headword>bat</headword></entry>
</lexicographicResource>"""


@pytest.fixture
def edit(tmp_path, monkeypatch):
    folder = shutil.copytree(PROJECT / "shapes", tmp_path / "shapes")
    monkeypatch.setattr("dmlex_ld.validation.shapes.shipped", lambda _: folder)

    def replace(old, new):
        text = (folder / "core.ttl").read_text(encoding="utf-8")
        assert old in text
        (folder / "core.ttl").write_text(text.replace(old, new), encoding="utf-8")

    return replace


@pytest.fixture
def under(tmp_path):
    return lambda shapes: findings(
        saved(tmp_path, DICTIONARY, "night.xml"), saved(tmp_path, PREFIXES + shapes, "house.ttl")
    )


def test_an_edited_constraint_changes_the_verdict(edit, tmp_path):
    edit("check:sense sh:path dmlex:sense ;", "check:sense sh:path dmlex:sense ; sh:minCount 1 ;")
    assert [f.line for f in findings(saved(tmp_path, DICTIONARY, "night.xml"))] == [4]


def test_code_severity_and_wording_come_from_the_shapes(edit, tmp_path):
    edit('check:code "duplicate-entry" ;', 'check:code "twin" ; sh:severity sh:Warning ;')
    edit("has the same headword, parts of speech and homographNumber as", "mirrors")
    (finding,) = findings(saved(tmp_path, DICTIONARY.replace("bat", "owl"), "night.xml"))
    assert (finding.code, finding.severity) == ("twin", "warning")
    assert finding.message.startswith('mirrors entry "owl" (line 2)')


def test_an_edited_query_is_run_in_place_of_its_twin(edit, tmp_path):
    edit("?first dmlex:headword ?headword .", "?first dmlex:headword 'bat' .")
    found = findings(saved(tmp_path, DICTIONARY, "night.xml"))
    assert sorted((f.code, f.line) for f in found) == [
        ("duplicate-entry", 2),
        ("duplicate-entry", 3),
    ]
    assert 'as entry "bat" (line 4);' in found[0].message


def test_a_deactivated_rule_finds_nothing(edit, tmp_path):
    edit('check:code "duplicate-entry" ;', "sh:deactivated true ;")
    assert findings(saved(tmp_path, DICTIONARY.replace("bat", "owl"), "night.xml")) == []


@pytest.mark.parametrize(
    ("constraint", "line", "message"),
    [
        (
            "sh:property [ sh:path dmlex:sense ; sh:minCount 1 ]",
            4,
            "sense must be given at least 1",
        ),
        ("sh:property [ sh:path dmlex:headword ; sh:maxLength 3 ]", 3, 'long; found "nightjar"'),
        ("sh:property [ sh:path dmlex:headword ; sh:in ('owl' 'bat') ]", 3, 'of "owl", "bat"'),
        (
            "sh:property [ sh:path (dmlex:sense dmlex:indicator) ; sh:maxCount 0 ; "
            "sh:message 'No' ]",
            2,
            "No",
        ),
        (
            f"sh:sparql [ sh:message 'Not {{?word}}' ; sh:select '''SELECT $this ?word "
            f"{{ $this <{DMLEX}headword> ?word FILTER (?word IN ('bat', 'service')) }}''' ]",
            4,
            "Not bat",
        ),
    ],
)
def test_a_publishers_findings_name_entry_and_line(constraint, line, message, under):
    (finding,) = under(f"{ENTRIES}{constraint} .")
    assert (finding.code, finding.severity, finding.line) == ("custom-shape", "violation", line)
    assert finding.object.startswith('entry "')
    assert message in finding.message


def test_a_publishers_warning_stands_beside_a_violation_of_the_same_value(under):
    short = "sh:path dmlex:headword ; sh:maxLength"
    found = under(f"{ENTRIES}sh:property [ {short} 7 ], [ {short} 5 ; sh:severity sh:Warning ] .")
    assert sorted((f.severity, f.line) for f in found) == [("violation", 3), ("warning", 3)]


def test_an_import_is_reported_and_not_read(under, tmp_path):
    strict = f"{PREFIXES}{ENTRIES}sh:property [ sh:path dmlex:label ; sh:minCount 1 ] ."
    address = saved(tmp_path, strict, "more.ttl").as_uri()
    found = under(
        f"{ENTRIES}sh:nodeKind sh:IRI . <> <http://www.w3.org/2002/07/owl#imports> <{address}> ."
    )
    assert codes_of(found) == ["import-ignored"]


@pytest.mark.parametrize(
    ("shapes", "cause"),
    [
        ("[] sh:targetClass", "not valid Turtle.*line 2"),
        ("[] sh:path dmlex:sense .", "no shape has a target"),
        (ENTRIES + "sh:property [ sh:path dmlex:sense ; sh:minCount 'one' ] .", "minCount"),
        (ENTRIES + "sh:property [ sh:path dmlex:headword ; sh:pattern '(' ] .", "cannot be used"),
        (ENTRIES + "sh:property [ sh:minCount 1 ] .", "cannot be used"),
        (ENTRIES + "sh:sparql [ sh:select 'SELECT {' ] .", "not valid SPARQL"),
        (ENTRIES + "sh:sparql [ sh:select 'SELECT * { ?s ?p 2SERVICE<urn:x>{} }' ] .", "SERVICE"),
        (ENTRIES + "sh:sparql [ sh:select 'SELECT * FROM <urn:x> {}' ] .", "FROM"),
    ],
)
def test_unusable_shapes_get_an_error_with_file_and_cause(shapes, cause, under):
    with pytest.raises(DmlexError, match=rf"house\.ttl: .*{cause}"):
        under(shapes)


def test_a_missing_shapes_file_is_named(tmp_path):
    with pytest.raises(DmlexError, match=r"gone\.ttl: cannot read"):
        findings(saved(tmp_path, DICTIONARY, "night.xml"), tmp_path / "gone.ttl")
