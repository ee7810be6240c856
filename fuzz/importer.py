"""Any XML is imported by the shipped pointers or refused, and what is imported can be written."""

from fuzz.reading import read, written

SEEDS = [
    b"""<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><title>Swahili-English</title>
</teiHeader><text><body><entry xml:id="a" xml:lang="sw" n="1"><form><orth>paka</orth>
<pron>paka</pron></form><gramGrp><pos>n</pos></gramGrp><sense><usg type="dom">zoo</usg>
<def>an animal</def><cit type="example"><quote><oRef/> mweusi</quote><cit type="trans">
<quote>black cat</quote></cit></cit><xr><ref target="#a">paka</ref></xr></sense>
<etym><mentioned>p</mentioned></etym></entry></body></text></TEI>""",
    b"""<lift><entry id="a" order="1"><lexical-unit><form lang="en"><text>a</text></form>
</lexical-unit><sense id="s"><grammatical-info value="Noun"/><gloss lang="fr"><text>un</text>
</gloss><subsense><trait name="k" value="v"/></subsense><relation type="syn" ref="a"/></sense>
</entry></lift>""",
    b"""<!DOCTYPE JMdict [<!ENTITY n "noun">]><JMdict><entry><ent_seq>1</ent_seq><k_ele><keb>a</keb>
</k_ele><r_ele><reb>b</reb></r_ele><sense><pos>&n;</pos><xref>a</xref><gloss>c</gloss></sense>
</entry></JMdict>""",
    b"""<TEI xmlns:i="http://www.w3.org/2001/XInclude"><entry><form><orth>a</orth></form></entry>
<i:include href="part" parse="text"/></TEI>""",
]
TOKENS = [
    *(f"<{name}/>" for name in ("entry", "sense", "form", "orth", "hom", "re", "oRef", "ref")),
    *("<entry><form><orth>b</orth></form></entry>", "<sense><def>d</def></sense>", "<?p x?>"),
    *(' xml:lang="x"', ' n="²"', "&#10;", "&#x85;", "<![CDATA[~]]>", "%00", "//[", "\u0301"),
]


def check(data, folder):
    name = "lift" if b"<lift" in data else "jmdict" if b"<JMdict" in data else "tei"
    if reading := read(data, folder, format=name):
        assert read(written(reading.dictionaries, "json"), folder, format="json")
