"""RDF as other people write it: other spellings, faults, and files that ask too much."""

import io

import pytest
import rdflib
from pyoxigraph import Literal, NamedNode, Triple

import dmlex_ld
from dmlex_ld.files.rdf_output import serialize
from dmlex_ld.findings import DmlexError
from tests.samples import as_json, codes_of, saved

DMLEX = "https://docs.oasis-open.org/lexidma/dmlex/v1.0/schemas/RDF/dmlex.ttl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
PREFIXES = f"@prefix : <{DMLEX}> . @prefix ex: <http://example.org/> .\n"


def turtle(folder, text):
    return saved(folder, PREFIXES + text, "in.ttl")


def rdfxml(body, doctype=""):
    return f'{doctype}<r:RDF xmlns:r="{RDF}" xmlns="{DMLEX}">\n{body}</r:RDF>'


def violations(path):
    return [(f.code, f.line) for f in dmlex_ld.validate(path).findings if f.severity == "violation"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('ex:a :headword "a", "b" .', "repeated-value"),
        ('ex:a :headword "a" ; :sense [ :listingOrder 1, 2 ] .', "repeated-value"),
        ('ex:a :headword "a" ; :sense ex:s . ex:b :headword "b" ; :sense ex:s .', "two-parents"),
        ('ex:a :headword "a" ; :sense ex:a .', "cycle"),
        ('ex:a :headword "a" ; :sense [ :entry ex:a ] .', "cycle"),
        ('ex:a :headword "a" . ex:s a :Sense ; :label [ :tag "x" ] .', "no-parent"),
        ('ex:a :headword "a" . ex:s :sense ex:s .', "no-parent"),
        ('ex:a :headword "a" ; :sense "text" .', "wrong-structure"),
        ('ex:a a :Entry, :Sense ; :headword "a" .', "wrong-structure"),
        ('ex:a :headword "a" ; :sense [ :listingOrder "first" ] .', "wrong-structure"),
        ('ex:a :headword "a" ; ; , .', "syntax-error"),
    ],
)
def test_a_fault_is_a_violation_with_its_line(text, code, tmp_path):
    assert violations(turtle(tmp_path, f"\n{text}\n\n")) == [(code, 3)]


def test_without_lines_a_finding_names_the_node(tmp_path):
    path = saved(tmp_path, {"@id": "http://example.org/a", f"{DMLEX}headword": ["a", "b"]})
    found = [f.object for f in dmlex_ld.read(path).findings if f.code == "repeated-value"]
    assert found == ["<http://example.org/a>"]


def test_tagged_literals_collections_and_the_ontologys_spellings_are_read(tmp_path):
    text = """[] :langCode "en" ; :entry <#a> ;
      :relationType [ :type "t" ; :scope "any" ; <http://www.w3.org/2002/07/owl#sameAs> ex:t ;
        :memberType [ :type :sense ; :action "embed" ] ] .
    <#a> :headword "a"@en ; :pronunciation [ :soundFile <a.mp3> ] ;
      :sense ( [ :headwordTranslation [ :text "b"@de ] ] <s%C3%A9> ) ."""
    read = as_json(turtle(tmp_path, text))
    senses = [{"headwordTranslations": [{"text": "b", "langCode": "de"}]}, {"id": "sé"}]
    assert read["entries"] == [
        {"id": "a", "headword": "a", "pronunciations": [{"soundFile": "a.mp3"}], "senses": senses}
    ]
    assert read["relationTypes"] == [
        {
            "type": "t",
            "scopeRestriction": "any",
            "sameAs": ["http://example.org/t"],
            "memberTypes": [{"type": "sense", "hint": "embed"}],
        }
    ]


def test_local_names_that_collide_stay_apart_and_refs_follow_them(tmp_path):
    text = """@base <http://example.org/> . ex:d :langCode "en" ; :entry <e1>, <e2>, _:c ;
      :relation [ :type "t" ; :member [ :ref <e1/1> ], [ :ref "http://example.org/e2/1" ],
        [ :ref _:c ] ] .
    <e1> :headword "a" ; :sense <e1/1> . <e2> :headword "b" ; :sense <e2/1> . _:c :headword "c" ."""
    path = turtle(tmp_path, text)
    refs = [member["ref"] for member in as_json(path)["relations"][0]["members"]]
    assert refs == ["e1-1", "e2-1", "entry/c~0~0"]
    assert violations(path) == []


def test_a_slip_in_a_name_gets_advice(tmp_path):
    findings = dmlex_ld.read(turtle(tmp_path, 'ex:a :headword "a" ; :sence [] .')).findings
    assert any('Did you mean "sense"' in finding.message for finding in findings)


def test_rdfxml_may_have_entities_cdata_and_another_encoding(tmp_path):
    doctype = '<?xml version="1.0" encoding="UTF-16"?><!DOCTYPE r:RDF [<!ENTITY e "é">]>'
    body = '<Entry r:about="#a"><headword>&e;<![CDATA[<]]><!-- c -->b</headword></Entry>'
    path = saved(tmp_path, rdfxml(body, doctype).encode("utf-16"))
    assert as_json(path) == {"id": "a", "headword": "é<b"}


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
USE = "<Entry><headword>&e10;</headword></Entry>"
TERMS = {f"t{n}": f"t{n + 1}:x" for n in range(50_000)}
REFUSED = {
    "remote context": ({"@context": "context.jsonld", "@graph": []}, "outside-reference"),
    "entity": (rdfxml(USE, '<!DOCTYPE r [<!ENTITY e10 SYSTEM "x.txt">]>'), "outside-reference"),
    "expansion": (rdfxml(USE, f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]>'), "over-limit"),
    "cut short": (rdfxml("<Entry><headword>a</headword></Entry>")[:-8], "syntax-error"),
    "deep json": ('{"@id": "a", "a:b":' * 50_000 + "1" + "}" * 50_000, "over-limit"),
    "long context": ({"@context": TERMS, "t0": 1}, "over-limit"),
    "deep xml": (rdfxml("<Sense><sense>" * 40_000 + "</sense></Sense>" * 40_000), "over-limit"),
    "deep terms": ("_:a <a:b> " + "<<( _:a <a:b> " * 50_000, "over-limit"),
    "deep turtle": (
        "_:a <a:b> " + "[ <a:b> " * 50_000 + "1" + "]" * 50_000 + ".",
        "unknown-format",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_that_asks_too_much_is_refused(case, tmp_path):
    content, code = REFUSED[case]
    assert codes_of(dmlex_ld.validate(saved(tmp_path, content)).findings) == [code]


def test_dmlex_json_with_an_at_id_is_still_json(tmp_path):
    entry = {"headword": "a", "@id": "x"}
    assert as_json(saved(tmp_path, entry)) == entry


def as_rdfxml(predicate, value):
    output = io.BytesIO()
    serialize([Triple(NamedNode("a:a"), NamedNode(predicate), value)], output, "rdfxml")
    return rdflib.Graph().parse(data=output.getvalue(), format="xml")


@pytest.mark.parametrize(
    ("predicate", "value"),
    [("http://x/?a&1b", Literal("a\r\n<&>")), (f"{RDF}type", NamedNode("http://x/1"))],
)
def test_written_rdfxml_says_the_same_to_rdflib(predicate, value):
    ((_, read_predicate, read_value),) = as_rdfxml(predicate, value)
    assert (str(read_predicate), str(read_value)) == (predicate, value.value)


@pytest.mark.parametrize(
    ("predicate", "text", "cause"), [("http://x/1", "a", "x/1"), ("http://x/p", "\x01", "0001")]
)
def test_what_rdfxml_cannot_hold_is_an_error(predicate, text, cause):
    with pytest.raises(DmlexError, match=cause):
        as_rdfxml(predicate, Literal(text))


def jsonld_findings(folder, members, context=None):
    context = {"@context": {"d": DMLEX} | context} if context is not None else {}
    path = saved(folder, context | {f"{DMLEX}headword": "a"} | members, "in.jsonld")
    findings = dmlex_ld.validate(dmlex_ld.read(path, format="jsonld", lang="en")).findings
    return [(f.code, f.message.split('"')[1]) for f in findings if f.severity != "note"]


@pytest.mark.parametrize(
    ("members", "context", "code", "culprit"),
    [
        ({"remark": {"inner": 1}}, None, "left-behind", "remark"),
        ({"d:sense": [{"gloss": "x"}]}, {}, "left-behind", "gloss"),
        ({"muted": "x"}, {"muted": None}, "left-behind", "muted"),
        ({"my note": "x"}, {"@vocab": "urn:x:"}, "left-behind", "my note"),
        ({f"{DMLEX}sense": {"@id": "urn:a b"}}, None, "wrong-structure", "urn:a b"),
        ({"see": "a b"}, {"see": {"@id": "urn:x", "@type": "@id"}}, "wrong-structure", "a b"),
        ({"urn:x": {"@value": "x", "@language": "en_GB"}}, None, "wrong-structure", "en_GB"),
    ],
)
def test_what_json_ld_drops_is_reported(members, context, code, culprit, tmp_path):
    assert jsonld_findings(tmp_path, members, context) == [(code, culprit)]


def test_maps_aliases_and_scoped_contexts_lose_nothing(tmp_path):
    context = {
        "id": "@id",
        "names": {"@id": "urn:names", "@container": "@language"},
        "raw": {"@id": "urn:raw", "@type": "@json"},
        "sense": {"@id": "d:sense", "@context": {"hint": "d:indicator"}},
        "Entry": {"@id": "d:Entry", "@context": {"by": "urn:by"}},
    }
    members = {"id": "#é", "@type": "Entry", "by": "Ada", "names": {"pt-BR": "x"}}
    members |= {"raw": {"any": 1}, "sense": {"id": "_:s", "hint": "x"}}
    assert jsonld_findings(tmp_path, members, context) == []


@pytest.mark.parametrize(
    "text",
    [
        "# A line of the licence\n" * 9000 + PREFIXES + '[] :headword "a" .',
        f"<!-- {'licence ' * 20_000} -->" + rdfxml("<Entry><headword>a</headword></Entry>"),
    ],
    ids=["turtle", "rdfxml"],
)
def test_rdf_is_recognised_after_long_comments(text, tmp_path):
    assert as_json(saved(tmp_path, text)) == {"headword": "a"}
