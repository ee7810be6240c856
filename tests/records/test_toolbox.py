"""Toolbox files come out as MDF would print them."""
# ruff: noqa: E501

import pytest

from tests.pointers.importing import entry, forms, notes
from tests.records.importing import examples, finding, links, meanings, read, refusal
from tests.samples import saved
from tests.serving import run

STANDARD = r"""\_sh v3.0  400  MDF 4.0
\_DateStampHasFourDigitYear

\lx plim
\hm 2
\ph plɪm
\sf plim.wav
\ps n
\sn 1
\ge seed_basket ; creel
\re creel
\gn panier
\de a basket, woven of fv:tarnel_grass
and |fi{very} flat

\rf HT 12
\xv Ka plim mu.
\xe It is my basket.
\xn C'est mon panier.
\sfx mine.wav
\sd Tools
\pc .G.\pcx\plim.pcx;2";1.3";PCX
\lf Syn
\lv skeb
\le creel
\zq ask again
\sn 2
\ge hat
\re *
\cf drov1
\pdl 1s
\pdv plimu
\pl plims
\va plym
\ve northern
\et *plima
\eg dish
\ps v
\ge dry
\se plim mara
\ps n
\ge cradle
\dt 01/Jan/2020

\lx skeb
\ge creel

\lx drov
\hm 1
\lc madrov
\ge walk

\lx drov
\hm 2
\ge calf
"""


@pytest.fixture
def standard(tmp_path):
    return read(tmp_path, STANDARD, lang="sw", target_lang="fr")[0]


def test_senses_and_their_fields(standard):
    plim = entry(standard, "plim")
    assert meanings(plim) == [
        ["a basket, woven of tarnel grass and very flat@en", "seed basket@en", "creel@en", "panier@fr"],
        ["hat@en"],
    ]  # fmt: skip
    first = plim["senses"][0]
    assert examples(first) == [["Ka plim mu.", "It is my basket.@en", "C'est mon panier.@fr"]]
    example = first["examples"][0]
    assert (example["sourceElaboration"], example["soundFile"]) == ("HT 12", "mine.wav")
    assert (first["labels"], first["x-pictures"]) == (["Tools"], [{"file": "/pcx/plim.pcx"}])
    assert notes(first) == [("zq", "ask again")]


def test_the_fields_of_the_whole_entry(standard):
    plim = entry(standard, "plim")
    assert plim["pronunciations"] == [
        {"soundFile": "plim.wav", "transcriptions": [{"text": "plɪm"}]}
    ]
    assert forms(plim) == [("1s", "plimu"), ("plural", "plims"), ("variant", "plym")]
    assert notes(plim["inflectedForms"][2]) == [("variant comment", "northern")]
    (unit,) = plim["etymologies"][0]["etymons"][0]["etymonUnits"]
    assert (unit["text"], unit["reconstructed"], unit["translation"]) == ("plima", True, "dish")
    assert forms(entry(standard, "madrov")) == [("stem", "drov")]
    assert "2020" not in str(standard)


def test_parts_of_speech_subentries_and_links(standard):
    named = [
        (e["headword"], e.get("homographNumber"), e.get("partsOfSpeech"))
        for e in standard["entries"]
    ]
    assert named[:3] == [("plim", "2", ["n"]), ("plim", "2", ["v"]), ("plim mara", None, ["n"])]
    assert links(standard) == [
        ("subentry", "plim", "plim mara"),
        ("synonym", "plim", "skeb"),
        ("see also", "plim", "madrov"),
    ]


@pytest.mark.parametrize(
    "content",
    [
        STANDARD.replace("\n", "\r\n"),
        STANDARD.replace("\n\n", "\n"),
        STANDARD.replace("\n\\", "\n\n\\"),
        STANDARD.partition("\n\n")[2],
        STANDARD.encode("utf-16"),
        "\ufeff" + STANDARD.replace("\\ge ", "\\ge\t"),
    ],
    ids=["CRLF", "no blank lines", "all blank lines", "no header", "UTF-16", "tabs"],
)
def test_a_file_as_people_save_it(tmp_path, standard, content):
    assert read(tmp_path, content, "words.db", lang="sw", target_lang="fr")[0] == standard


def test_the_alternate_hierarchy_has_subentries_within_senses(tmp_path):
    content = r"""\lx ada
\sn 1
\ps v
\de throw
\se mada
\ps vt
\de discard
\sn 2
\ps n
\de a divorce
\sn 2a
\de its papers
\se puada
\ps v
\de be parted
"""
    dictionary, _ = read(tmp_path, content, lang="sw")
    ada = entry(dictionary, "ada")
    assert meanings(ada) == [["throw@en"], ["a divorce@en"], ["its papers@en"]]
    assert [sense.get("labels") for sense in ada["senses"]] == [["v"], ["n"], None]
    ids = [sense["id"] for sense in ada["senses"]]
    ends = [(r["type"], r["members"][0]["ref"]) for r in dictionary["relations"]]
    assert sorted(ends) == sorted(
        [("subentry", ids[0]), ("subentry", ids[2]), ("subsense", ids[1])]
    )


def test_the_export_of_fieldworks(tmp_path):
    content = r"""\lx -ra
\lx_Pli ra
\esl &lt; Malay
\sn 1
\ps_Eng Suffix
\g_Eng alone
\g_Mal sendiri
\xv_Pli Kara mu.
\x_Eng I alone.
\is_Eng 8.1
\sd_Eng Quantity
\pc Pictures\one.jpg
\pc_Eng a single tree
\se kara
\cet der.

\lx kara
\ct der. of
\mn -ra
"""
    dictionary, _ = read(tmp_path, content)
    assert [each["headword"] for each in dictionary["entries"]] == ["-ra", "kara"]
    ra = entry(dictionary, "-ra")
    (sense,) = ra["senses"]
    assert (ra["partsOfSpeech"], meanings(ra)) == (["Suffix"], [["alone@en", "sendiri@ms"]])
    assert (examples(sense), sense["labels"]) == ([["Kara mu.", "I alone.@en"]], ["8.1 Quantity"])
    assert sense["x-pictures"][0]["caption"] == "a single tree"
    assert (notes(ra), "x-spellings" in ra) == ([("source language", "< Malay")], False)
    assert links(dictionary) == [("der.", "-ra", "kara"), ("der. of", "kara", "-ra")]


def test_map_reassigns_markers(tmp_path):
    content = "\\key K1\n\\hw plim\n\\gf panier\n\\ge x\n\\dn Korb\n\\xv Ka plim.\n\\xn Ein Korb.\n"
    content += "\\key K2\n\\hw skeb\n\\gf hotte\n\\cf K1\n"
    assert "--map headword=key" in refusal(saved(tmp_path, content)).message
    options = ["headword=hw", "id=key", "translation:fr=\\gf", "ignore=ge", "definition:de=dn"]
    dictionary, findings = read(tmp_path, content, lang="sw", map=[*options, "note=zz"])
    plim = entry(dictionary, "plim")
    assert (plim["id"], meanings(plim)) == ("K1", [["Korb@de", "panier@fr"]])
    assert examples(plim["senses"][0]) == [["Ka plim.", "Ein Korb.@de"]]
    assert links(dictionary) == [("see also", "skeb", "plim")]
    assert '"zz"' in finding(findings, "idle-pointer").message


def test_the_drafted_and_the_built_in_pointers_change_nothing(tmp_path, standard):
    for arguments in ([saved(tmp_path, STANDARD)], ["--built-in", "sfm"]):
        pointers = saved(tmp_path, run("pointers", *arguments).stdout, "sfm.toml")
        assert (
            read(tmp_path, STANDARD, lang="sw", target_lang="fr", pointers=pointers)[0] == standard
        )


def test_each_field_may_have_its_own_encoding(tmp_path):
    content = "\\lx plém\n".encode("cp1252") + "\\gn ตะกร้า\n".encode("cp874")
    assert "--encoding" in refusal(saved(tmp_path, content)).message
    table = '[pointers]\ntranslation = { path = "gn", lang = "th", encoding = "cp874" }'
    pointers = saved(tmp_path, table, "sfm.toml")
    dictionary, _ = read(tmp_path, content, encoding="cp1252", pointers=pointers)
    assert meanings(entry(dictionary, "plém")) == [["ตะกร้า@th"]]


def test_a_record_in_the_middle_of_a_line_is_reported(tmp_path):
    _, findings = read(tmp_path, "\\lx plim\n\\ge basket\\lx drov\n\\ge walk\n")
    assert finding(findings, "damaged-record").line == 2
