"""A file of any format is refused or gets a verdict, and a valid one can be written."""

from dmlex_ld import exporting, pipeline
from dmlex_ld.findings import DmlexError
from fuzz.reading import read, saved, written

_SMALL = b"""{"langCode": "en", "entries": [{"id": "a", "headword": "auk", "homographNumber": "1",
"senses": [{"id": "s", "definitions": [{"text": "a bird"}], "examples": [{"text": "an auk",
"headwordMarkers": [{"startIndex": 3, "endIndex": 6}]}]}]}, {"id": "b", "headword": "alk"}],
"relations": [{"type": "see", "members": [{"ref": "a"}, {"ref": "b"}]}]}"""
SEEDS = [
    _SMALL,
    b'{"headword": "auk", "x": [1.10, NaN]}\n{"headword": "tern", "headword": "t"}\n',
    b"""<lexicographicResource langCode="en"><entry id="a"><headword>auk</headword><sense>
<example><text>an <headwordMarker>auk</headwordMarker></text></example></sense></entry>
</lexicographicResource>""",
    b"""CREATE TABLE entries (id text PRIMARY KEY, headword text, "homographNumber" int);
CREATE TABLE senses (id text, entryID text, listingOrder int); -- remark
INSERT INTO entries VALUES ('a', E'a\\'uk', NULL); /* remark */
COPY public.senses (id, entryID, listingOrder) FROM stdin;\ns\ta\t\\N\n\\.\n""",
    b"""<LexicalResource><Lexicon id="w" label="W" language="en" email="w@example.org"
license="l" version="1"><LexicalEntry id="e"><Lemma writtenForm="auk" partOfSpeech="n"/>
<Sense id="s" synset="y"/></LexicalEntry><Synset id="y" ili="i1" partOfSpeech="n" members="e">
<Definition>a bird</Definition><SynsetRelation relType="hypernym" target="y"/></Synset>
</Lexicon></LexicalResource>""",
    b"""{"@context": "http://globalwordnet.github.io/schemas/wn-json-context-1.0.json", "@graph":
[{"@id": "w", "label": "W", "language": "en", "entry": [{"@id": "e", "partOfSpeech": "noun",
"lemma": {"writtenForm": "auk"}, "sense": [{"@id": "s", "synsetRef": "y"}]}],
"synset": [{"@id": "y", "definition": [{"gloss": "a bird"}]}]}]}""",
    b"""@prefix o: <http://www.w3.org/ns/lemon/ontolex#> . <a:e> a o:Word ;
o:canonicalForm [ o:writtenRep "auk"@en ] ; o:sense [ o:reference <a:bird> ] .""",
]
TOKENS = [
    *('"senses":[{}]', '"id":', "null", "true", "1e999", "-1", '""', "\\ud800", "\\u0000", "[]"),
    *("<sense/>", '<Form writtenForm="f"/>', '<ExternalSynset id="y"/>', "&#10;", "<![CDATA[]]>"),
    *("$$", "::text", "ALTER TABLE ", "`", "''", "_:b", "()", "o:otherForm", "\ufeff", "\r"),
]


def check(data, folder):
    try:
        document = pipeline.read(saved(folder, data))
        if not pipeline.validate(document):
            return
        exporting.write(document, folder / "output.json")
    except DmlexError as error:
        assert str(error).encode()
        return
    again = read((folder / "output.json").read_bytes(), folder, format="json")
    assert again and written(again.dictionaries, "json")
