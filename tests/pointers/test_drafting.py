"""A draft from `pointers`, used as it is printed."""

import pytest

import dmlex_ld
from dmlex_ld.formats.files import draft_pointers
from tests.pointers.importing import entry, forms, imported, notes, relations, texts
from tests.samples import PROJECT


@pytest.fixture
def drafted(tmp_path):
    def convert(xml, name="words.xml"):
        file, pointers = tmp_path / name, tmp_path / "draft.toml"
        file.write_text(xml, encoding="utf-8")
        convert.text = draft_pointers(str(file))
        pointers.write_text(convert.text, encoding="utf-8")
        dictionary, findings = imported(file, tmp_path, pointers=pointers)
        assert not {"lost-content", "no-headword"} & {finding.code for finding in findings}
        return dictionary

    return convert


def translations(sense, name="headwordTranslations"):
    return [(each["text"], each["langCode"]) for each in sense.get(name, ())]


def transcriptions(entry):
    return [text for each in entry["pronunciations"] for text in texts(each, "transcriptions")]


def test_logical_xdxf(drafted):
    dictionary = drafted("""<xdxf revision="034"><meta_info><languages><from xml:lang="en"/>
    <to xml:lang="de"/></languages><title>Invented words</title></meta_info><lexicon>
    <ar><k>plim</k><def><tr>plɪm</tr><gr>noun</gr><deftext>a shallow basket</deftext>
    <ex><ex_orig>Fill the plim.</ex_orig><ex_tran>Füll den Korb.</ex_tran></ex></def></ar>
    <ar><k>drov</k><def><tr>drɒv</tr><def><deftext>to walk behind a cart</deftext></def>
    <def><deftext>to resign</deftext></def></def></ar></lexicon></xdxf>""")
    plim = entry(dictionary, "plim")
    assert (dictionary["langCode"], dictionary["title"]) == ("en", "Invented words")
    assert (transcriptions(plim), plim["partsOfSpeech"]) == (["plɪm"], ["noun"])
    (sense,) = plim["senses"]
    assert texts(sense, "definitions") == ["a shallow basket"]
    assert translations(sense["examples"][0], "exampleTranslations") == [("Füll den Korb.", "de")]
    assert len(entry(dictionary, "drov")["senses"]) == 2


def test_visual_xdxf_has_its_running_text_in_the_target_language(drafted):
    dictionary = drafted("""<xdxf lang_from="ENG" lang_to="GER" format="visual">
    <full_name>Toy</full_name><ar><k>plim</k>
    <tr>plɪm</tr> flacher <c c="red">Korb</c> für Saat <ex>a full plim</ex></ar>
    <ar><k>drov</k> <dtrn>trotten</dtrn></ar></xdxf>""")
    (sense,) = entry(dictionary, "plim")["senses"]
    assert translations(sense, "headwordExplanations") == [("flacher Korb für Saat", "de")]
    assert texts(sense, "examples") == ["a full plim"]
    assert translations(entry(dictionary, "drov")["senses"][0]) == [("trotten", "de")]


def test_giella(drafted):
    dictionary = drafted("""<r xml:lang="qaa"><e><lg><l pos="A">vuolke</l></lg>
    <mg><tg xml:lang="nob"><t pos="A">fuktig</t><xg><x>vuolke biejve</x><xt>en fuktig dag</xt></xg>
    </tg></mg><mg><tg xml:lang="nob"><t pos="Phrase">i dårlig humør</t></tg></mg></e></r>""")
    vuolke = entry(dictionary, "vuolke")
    damp, moody = vuolke["senses"]
    assert vuolke["partsOfSpeech"] == ["A"]
    assert translations(damp) + translations(moody) == [("fuktig", "nb"), ("i dårlig humør", "nb")]
    assert texts(damp, "examples") == ["vuolke biejve"]
    assert translations(damp["examples"][0], "exampleTranslations") == [("en fuktig dag", "nb")]


def test_apertium_takes_its_languages_from_the_name_of_the_file(drafted):
    xml = """<dictionary><sdefs><sdef n="n"/></sdefs><section id="main" type="standard">
    <e><p><l>drov<g><b/>off</g><s n="vblex"/></l><r>irse<s n="vblex"/></r></p></e>
    <e><p><l>plim<s n="n"/></l><r>cesta<b/>llana<s n="n"/><s n="f"/></r></p></e>
    <e><re>[0-9]+</re><p><l><s n="num"/></l><r><s n="num"/></r></p></e></section></dictionary>"""
    dictionary = drafted(xml, "apertium-eng-spa.eng-spa.dix")
    assert [each["headword"] for each in dictionary["entries"]] == ["drov off", "plim"]
    assert dictionary["langCode"] == "en"
    assert entry(dictionary, "plim")["senses"][0]["headwordTranslations"] == [
        {"text": "cesta llana", "langCode": "es", "partsOfSpeech": ["n"], "labels": ["f"]}
    ]
    assert dictionary["partOfSpeechTags"][0]["sameAs"][0].endswith("#verb")


LEXONOMY = """<mywords xmlns:lxnm="http://www.lexonomy.eu/">
<entry lxnm:entryID="1"><headword xml:space="preserve">plim</headword><partOfSpeech>n</partOfSpeech>
<sense><definition>a shallow basket</definition><translation>Korb</translation></sense></entry>
<entry lxnm:entryID="2"><headword>drov</headword><partOfSpeech>v</partOfSpeech>
<sense><translation>trotten</translation></sense><sense><translation>aufgeben</translation></sense>
</entry></mywords>"""


def test_lexonomy(drafted):
    entries = drafted(LEXONOMY)["entries"]
    senses = [sense for each in entries for sense in each["senses"]]
    found = [texts(sense, "headwordTranslations") for sense in senses]
    assert found == [["Korb"], ["trotten"], ["aufgeben"]]
    assert [(each["id"], notes(each)) for each in entries] == [("1", []), ("2", [])]


@pytest.mark.parametrize(
    ("entries", "code"),
    [
        ("<sense><translation>Korb</translation></sense>", "unknown-format"),
        ("<meaning>a basket</meaning>", "unknown-format"),
        ("<sense><definition>a basket</definition><gloss>Korb</gloss></sense>", "doubtful-format"),
        ("<sense><ciall>ciseán</ciall></sense>", "doubtful-format"),
        ("<sense><definition><text>a basket</text></definition><by>A</by></sense>", None),
        ('<sense><my:gloss xmlns:my="urn:my">Korb</my:gloss></sense>', None),
    ],
)
def test_xml_that_only_resembles_dmlex_leads_to_pointers(entries, code, tmp_path):
    file = tmp_path / "words.xml"
    file.write_text(f"<words><entry><headword>plim</headword>{entries}</entry></words>", "utf-8")
    findings = dmlex_ld.validate(file).findings
    assert [each.code for each in findings if "pointers" in each.message] == [code] * bool(code)


def test_an_id_is_no_headword_and_a_guess_is_marked(drafted):
    dictionary = drafted("""<Bog>
    <Post><Hoved><ID>#0001_x</ID><Ord>plim</Ord></Hoved><Betydning>
    <Tekst>en flad kurv til frø</Tekst><Se><DefRef>5501</DefRef></Se></Betydning></Post>
    <Post><Hoved><ID>#0002_x</ID><Ord>drov</Ord></Hoved><Betydning>
    <Tekst>gå bag en vogn</Tekst><Se><DefRef>5502</DefRef></Se></Betydning></Post></Bog>""")
    assert texts(entry(dictionary, "plim")["senses"][0], "definitions") == ["en flad kurv til frø"]
    assert "# UNSURE of Tekst" in drafted.text


def test_names_that_say_nothing_are_judged_by_their_values(drafted):
    dictionary = drafted("""<q><z><c0>a-17</c0><c1>plim</c1><c2>plɪm</c2><c3>noun</c3>
    <g><c4>a shallow basket for seed</c4><c5>Put the plim in the sun.</c5></g></z>
    <z><c0>a-18</c0><c1>drov</c1><c2>drɒv</c2><c3>verb</c3>
    <g><c4>to walk behind a cart</c4><c5>We droved all day.</c5></g>
    <g><c4>to give up a post</c4></g></z></q>""")
    drov = entry(dictionary, "drov")
    assert (transcriptions(drov), drov["partsOfSpeech"]) == (["drɒv"], ["verb"])
    assert [(texts(s, "definitions"), texts(s, "examples")) for s in drov["senses"]] == [
        (["to walk behind a cart"], ["We droved all day."]),
        (["to give up a post"], []),
    ]


def test_values_in_attributes(drafted):
    dictionary = drafted("""<dictionary source-language="sv" target-language="en" name="Toy">
    <word value="plimm" class="nn"><translation value="basket"/><phonetic value="plim:"/>
    <paradigm><inflection value="plimmen"/></paradigm><synonym value="drova"/>
    <example value="en full plimm"><translation value="a full basket"/></example></word>
    <word value="drova" class="vb"><translation value="trudge"/></word></dictionary>""")
    plimm = entry(dictionary, "plimm")
    (sense,) = plimm["senses"]
    assert (dictionary["langCode"], dictionary["title"]) == ("sv", "Toy")
    assert (translations(sense), forms(plimm)) == ([("basket", "en")], [(None, "plimmen")])
    assert translations(sense["examples"][0], "exampleTranslations") == [("a full basket", "en")]
    assert [each[0] for each in relations(dictionary)] == ["synonym"]


def test_a_table_whose_columns_are_named_for_languages(drafted):
    row = '<row><field name="german">{}</field><field name="french">{}</field></row>'
    dictionary = drafted(f"<t>{row.format('Korb', 'panier')}{row.format('Hut', 'chapeau')}</t>")
    assert dictionary["langCode"] == "de"
    assert translations(entry(dictionary, "Hut")["senses"][0]) == [("chapeau", "fr")]


def test_nothing_is_cut_out_of_a_remark(drafted):
    dictionary = drafted("""<l><entry><w>plim</w><source>from <def>to hold</def>, it seems</source>
    <meaning>a <def>shallow</def> basket</meaning></entry></l>""")
    plim = entry(dictionary, "plim")
    assert [texts(each, "definitions") for each in plim["senses"]] == [["a shallow basket"]]
    assert notes(plim) == [("source", "from to hold, it seems")]


def test_an_example_with_a_source_and_a_target_side(drafted):
    dictionary = drafted("""<d><entry><headword>plim</headword><sense>
    <translation>Korb</translation><example><source>Fill the <h>plim</h> now.</source>
    <target>Füll den Korb.</target></example></sense></entry></d>""")
    (example,) = entry(dictionary, "plim")["senses"][0]["examples"]
    assert example["text"] == "Fill the plim now."
    assert texts(example, "exampleTranslations") == ["Füll den Korb."]


def test_only_the_headwords_translations_are_given_to_it(drafted):
    dictionary = drafted("""<d source-language="sv" target-language="en"><word value="plimm">
    <translation value="basket"/><definition value="flat korg"><translation value="flat basket"/>
    </definition><compound value="plimmlock"><translation value="lid"/></compound></word>
    <word value="drova"><translation value="trudge"/></word></d>""")
    (sense,) = entry(dictionary, "plimm")["senses"]
    assert translations(sense) == [("basket", "en")]
    assert translations(sense, "headwordExplanations") == [("flat basket", "en")]
    assert translations(entry(dictionary, "plimmlock")["senses"][0]) == [("lid", "en")]


def test_toolbox_markers_are_no_language_codes(drafted):
    dictionary = drafted("""<data><record><lx>plim</lx><ps>n</ps><ge>basket; tray</ge>
    <sd>tools</sd><xv>plim ka</xv><xe>my basket</xe></record></data>""")
    (sense,) = entry(dictionary, "plim")["senses"]
    assert translations(sense) == [("basket", "en"), ("tray", "en")]
    assert entry(dictionary, "plim")["labels"] == ["tools"]


def test_a_paradigm_captions_and_references_to_books(drafted):
    dictionary = drafted("""<d><entry><hw>drov</hw><def>to trudge <ref>Smith 12</ref></def>
    <inflections><past>drovt, drevt</past><future>drovel</future></inflections>
    <stem><label>Old stem:</label> <orth>dreu</orth></stem></entry></d>""")
    drov = entry(dictionary, "drov")
    assert forms(drov) == [("past", "drovt"), ("past", "drevt"), ("future", "drovel")]
    assert (notes(drov), drov.get("labels")) == ([("stem", "Old stem: dreu")], None)
    assert "link =" not in drafted.text


def test_running_text_in_another_language_than_the_headwords(drafted):
    dictionary = drafted("""<d xml:lang="el"><entry><w>πλιμ</w> a basket of the kind of <w>δρο</w>
    </entry><entry><w>δροβ</w> to walk with a cart</entry></d>""")
    plim = entry(dictionary, "πλιμ")
    assert forms(plim) == []
    assert translations(plim["senses"][0], "headwordExplanations") == [
        ("a basket of the kind of δρο", "en")
    ]


def test_tokens_are_one_text(drafted):
    dictionary = drafted("""<d><entry><src><token>plim</token> <token>mór</token></src>
    <trg><token>big</token> <token>basket</token></trg></entry></d>""")
    (sense,) = entry(dictionary, "plim mór")["senses"]
    assert texts(sense, "headwordTranslations") == ["big basket"]


@pytest.mark.parametrize("attribute", ["language", "lang"])
def test_languages_by_name_in_an_attribute(attribute, drafted):
    dictionary = drafted(f"""<d><entry><hw language="de">Korb</hw>
    <translation {attribute}="French">panier</translation>
    <translation {attribute}="Spanish">cesta</translation></entry></d>""")
    assert dictionary["langCode"] == "de"
    assert translations(entry(dictionary, "Korb")["senses"][0]) == [
        ("panier", "fr"),
        ("cesta", "es"),
    ]


@pytest.mark.parametrize(
    "entries",
    [
        "<w>plim</w><w>drov</w><w>tolu</w>",
        "<a><e><hw>plim</hw><def>a basket</def></e></a><b><e><hw>drov</hw><def>to walk</def></e>"
        "<e><hw>tolu</hw><def>a trap</def></e></b>",
        "".join(
            f'<e><v lang="fi">{word}</v><v lang="ru">дом</v></e>'
            for word in ("plim", "drov", "tolu")
        ),
        "<noun><w>plim</w><def>a basket</def></noun><verb><w>drov</w><def>to walk</def></verb>"
        "<noun><w>tolu</w><def>a trap</def></noun>",
    ],
)
def test_every_entry_is_found(entries, drafted):
    found = drafted(f"<list>{entries}</list>")["entries"]
    assert [each["headword"] for each in found] == ["plim", "drov", "tolu"]


def test_the_def_around_an_xdxf_article_is_no_sense(drafted):
    dictionary = drafted("""<xdxf><ar><k>plim</k><def><co>Now rare.</co>
    <def><deftext>a basket</deftext></def></def></ar></xdxf>""")
    plim = entry(dictionary, "plim")
    assert (len(plim["senses"]), notes(plim)) == (1, [("comment", "Now rare.")])


def test_word_forms_are_not_taken_for_a_missing_meaning(drafted):
    dictionary = drafted('<noun default="plim"><gen default="plime"/><dat default="plimí"/></noun>')
    assert forms(entry(dictionary, "plim")) == [("gen", "plime"), ("dat", "plimí")]


def test_a_reverse_index_is_pointed_out_and_not_taken_for_entries(drafted):
    words = [f"pl{letter}m" for letter in "abcdefghijklmnopqrstuvwxyz"]
    item = '<item word="{0}"><definition>a kind of basket for seed</definition></item>'
    entries = "".join(map(item.format, words))
    index = "".join(f'<back word="basket" item="{word}"/>' for word in words)
    dictionary = drafted(f"""<d><direction from="Lojban" to="English">{entries}</direction>
    <direction from="English" to="Lojban">{index}</direction></d>""")
    assert [each["headword"] for each in dictionary["entries"]] == words
    assert dictionary["langCode"] == "jbo"
    assert "# direction/back/@word, 26 times" in drafted.text


def test_an_xdxf_translation_that_only_refers_to_an_entry_is_a_link(drafted):
    dictionary = drafted("""<xdxf><ar><k>pl.</k> See <dtrn><kref>plim</kref></dtrn></ar>
    <ar><k>plim</k> <dtrn>cesta</dtrn></ar></xdxf>""")
    assert translations(entry(dictionary, "pl.")["senses"][0]) == []
    assert len(relations(dictionary)) == 1


def test_a_list_that_is_named_entry_is_none(drafted):
    form = """<form><orth>{}</orth><sense><translation><quote>Korb</quote><use>
    <example>Fill it.</example><transExample>Füll ihn.</transExample></use></translation>
    </sense></form>"""
    dictionary = drafted(f"<entry>{''.join(map(form.format, ['plim', 'drov', 'tolu']))}</entry>")
    (sense,) = entry(dictionary, "tolu")["senses"]
    assert texts(sense, "headwordTranslations") == ["Korb"]
    assert texts(sense["examples"][0], "exampleTranslations") == ["Füll ihn."]


def test_html_in_a_definition_is_pointed_out(drafted):
    drafted("<d><entry><hw>plim</hw><def>&lt;b>a basket&lt;/b></def></entry></d>")
    assert "# UNSURE of def: its values have HTML tags" in drafted.text


def test_xdxf_meanings_keep_the_languages_that_they_state(drafted):
    dictionary = drafted("""<xdxf lang_from="ENG" lang_to="GER"><ar><k>plim</k><def>
    <def xml:lang="fr"><deftext>panier</deftext></def>
    <def xml:lang="de"><deftext>Korb</deftext></def></def></ar></xdxf>""")
    senses = entry(dictionary, "plim")["senses"]
    found = [translations(each, "headwordExplanations") for each in senses]
    assert found == [[("panier", "fr")], [("Korb", "de")]]


def test_a_named_format_overrules_the_doubt():
    file = PROJECT / "tests/cases/xml/lexonomy-export.xml"
    document = dmlex_ld.read(file, format="xml", lang="en")
    assert "doubtful-format" in [finding.code for finding in document.findings]


def test_a_caption_is_no_part_of_the_meaning(drafted):
    rows = (("plim", "a basket"), ("drov", "to resign"), ("snork", "a net"))
    entries = "".join(
        f"<entry><orth>{word}</orth><trans><label>Meaning:</label>{text}</trans></entry>"
        for word, text in rows
    )
    (sense,) = entry(drafted(f'<words lang="en">{entries}</words>'), "plim")["senses"]
    assert texts(sense, "headwordTranslations") == ["a basket"]
