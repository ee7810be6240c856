"""Every value of a wordnet is kept, or reported as lost with what, how much and where."""

import json
import re

import html5lib
import pytest

import dmlex_ld
from dmlex_ld.document import reading_of
from dmlex_ld.exporting import write_proof
from dmlex_ld.ledger import Fate
from dmlex_ld.model.extras import notes
from tests.samples import saved
from tests.web.markup import text_of, with_class

LMF = """<LexicalResource xmlns:dc="https://globalwordnet.github.io/schemas/dc/">
<Lexicon id="w" label="Words" language="en" email="a@example.org" license="CC0" version="2">
<LexicalEntry id="w-plim" note="ask the weavers"><Lemma writtenForm="plim" partOfSpeech="v"/>
<Sense id="w-plim-1" synset="w-1" subcat="w-frame" dc:source="field book"><Count>7</Count>
<Example language="fr">je plime</Example></Sense></LexicalEntry>
<Synset id="w-1" ili="in" status="draft"><Definition dc:creator="editors">to plait</Definition>
<ILIDefinition>to plait reeds into a basket</ILIDefinition>
<SynsetRelation relType="hypernym" target="w-2"/></Synset>
<Synset id="w-2" ili="i2"><Definition>to make</Definition></Synset>
<SyntacticBehaviour id="w-frame" subcategorizationFrame="Somebody ----s"/>
</Lexicon></LexicalResource>"""
RDF = """PREFIX wn: <https://globalwordnet.github.io/schemas/wn#> PREFIX : <https://own.example/>
PREFIX o: <http://www.w3.org/ns/lemon/ontolex#>
:plim a o:Word ; o:canonicalForm [ o:writtenRep "plim"@en ] ; wn:partOfSpeech wn:verb ;
    o:sense :plim-1 ; :remark "said \\"softly\\""@en .
:plim-1 o:isLexicalizedSenseOf :s1 . :s1 a o:LexicalConcept .
:project :fundedBy "the weavers" ."""


def losses(document):
    return [finding.message for finding in document.findings if finding.code == "lost-content"]


def all_notes(document):
    (dictionary,) = reading_of(document).dictionaries
    return {
        (node.type.name, note.type, note.text)
        for node in dictionary.root.walk()
        for note in notes(node)
    }


@pytest.mark.parametrize("as_dmlex", [False, True])
def test_each_attribute_and_text_is_counted_once(as_dmlex, tmp_path):
    ledger = reading_of(
        dmlex_ld.read(saved(tmp_path, LMF, "w.xml"), as_dmlex=as_dmlex)
    ).report.ledger
    written = re.findall(r'(?<!xmlns:dc)="|>[^<\n]+</', LMF)
    assert ledger.sizes().total() == len(written)
    # The second synset with its definition, and the relation to it.
    assert ledger.sizes()[Fate.LOST] == (5 if as_dmlex else 0)


def test_what_dmlex_has_no_place_for_is_a_note_or_a_loss(tmp_path):
    document = dmlex_ld.read(saved(tmp_path, LMF, "w.xml"), as_dmlex=True)
    assert all_notes(document) >= {
        ("lexicographicResource", "version", "2"),
        ("entry", "note", "ask the weavers"),
        ("sense", "dc:source", "field book"),
        ("sense", "Count", "7"),
        ("sense", "Example", "je plime"),
        ("sense", "SyntacticBehaviour", "Somebody ----s"),
        ("definition", "dc:creator", "editors"),
        ("labelTag", "status", "draft"),
        ("labelTag", "ILIDefinition", "to plait reeds into a basket"),
    }
    told = {message.split()[0]: message for message in losses(document)}
    assert told.keys() == {"Synset", "SynsetRelation", "Definition"}
    assert '"to make", at line 9' in told["Definition"]


def test_a_statement_is_a_note_or_a_loss(tmp_path):
    document = dmlex_ld.read(saved(tmp_path, RDF, "w.ttl"), as_dmlex=True)
    assert ("entry", "https://own.example/remark", 'said "softly"') in all_notes(document)
    (loss,) = losses(document)
    assert '"the weavers", at <https://own.example/project>' in loss


@pytest.mark.parametrize("as_dmlex", [False, True])
def test_what_is_not_wn_lmf_is_reported(as_dmlex, tmp_path):
    odd = '<Origin>reed</Origin>\n<Origin/>stray<Lemma xmlns:o="urn:o" o:tone="high" '
    document = dmlex_ld.read(
        saved(tmp_path, LMF.replace("<Lemma ", odd), "w.xml"), as_dmlex=as_dmlex
    )
    told = " ".join(losses(document))
    assert re.search(r'Origin was lost 2 times[^"]*"reed", at line 3', told)
    assert re.search(r'Lemma/@o:tone was lost 1 time[^"]*"high", at line 4', told)
    assert '"stray"' in told


def test_a_json_member_that_is_not_kept_is_reported(tmp_path):
    path = tmp_path / "w.json"
    dmlex_ld.write(dmlex_ld.read(saved(tmp_path, LMF, "w.xml")), path, format="wn-json")
    wordnet = json.loads(path.read_text("utf-8"))
    wordnet["@graph"][0]["entry"][0]["origin"] = {"from": "reed"}
    path.write_text(json.dumps(wordnet))
    (loss,) = losses(dmlex_ld.read(path))
    assert re.search(r'LexicalEntry/origin was lost 1 time.*reed.*"w-plim"', loss)


@pytest.mark.parametrize("as_dmlex", [False, True])
@pytest.mark.parametrize(("text", "name"), [(LMF, "w.xml"), (RDF, "w.ttl")], ids=["xml", "rdf"])
def test_the_proof_has_an_entry_beside_its_source(text, name, as_dmlex, tmp_path):
    document = dmlex_ld.read(saved(tmp_path, text, name), as_dmlex=as_dmlex)
    write_proof(document, tmp_path / "proof.html")
    page = html5lib.parse((tmp_path / "proof.html").read_bytes(), namespaceHTMLElements=False)
    (sample,) = with_class(page, "sample")
    assert 'writtenForm="plim"' in text_of(sample.find(".//pre"))
    assert "<Synset" in text_of(sample.find(".//pre"))
    assert text_of(with_class(sample, "headword")[0]) == "plim"


@pytest.mark.parametrize("missing", ["<Lemma[^>]*>", r' id="[^"]*"', r' (synset|target)="[^"]*"'])
def test_a_wordnet_that_cannot_be_published_has_a_proof(missing, tmp_path):
    broken = re.sub(missing, "", LMF)
    verdict = write_proof(dmlex_ld.read(saved(tmp_path, broken, "w.xml")), tmp_path / "proof.html")
    assert not verdict.conforms
    assert "wordnet-incomplete" in (tmp_path / "proof.html").read_text("utf-8")


def test_the_proof_finds_an_entry_whose_headword_was_repaired(tmp_path):
    decomposed = LMF.replace('"plim"', '"pli\u0301m"')
    document = dmlex_ld.read(saved(tmp_path, decomposed, "w.xml"), as_dmlex=True)
    write_proof(document, tmp_path / "proof.html")
    page = html5lib.parse((tmp_path / "proof.html").read_bytes(), namespaceHTMLElements=False)
    assert [text_of(each) for each in with_class(page, "headword")] == ["pl\u00edm"]
