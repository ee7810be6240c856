import pytest

import dmlex_ld
from dmlex_ld.cli import main
from tests.samples import saved
from tests.web.markup import text_of, tree, with_class

TOML = """
["Big <Dictionary>"]
jpn = "https://big.example/ja/{word}#Japanese"
"*" = "https://{lang}.big.example/?q={word}"

[Old]
encoding = "EUC-JP"
ja = "http://old.example/find?{word}"
de = "http://old.example/de?{word}"
"""
# In the form of annex 5 of the Dictionary Markup Language.
DML = """<?xml version="1.0"?>
<api xmlns="http://www-clips.imag.fr/geta/services/dml" xmlns:xlink="http://www.w3.org/1999/xlink"
     type="supplier" category="consultation" name="Kanji_ja-en">
  <info>Un dictionnaire japonais</info>
  <url xlink:href="mailto:words@kanji.example http://kanji.example/cgi?v=2"/>
  <protocol type="post get"/>
  <delay min="1s" average="1s" max="2s" timeout="10s"/>
  <encoding input="Shift-JIS" output="EUC-JP"/>
  <arguments>
    <element name="source-language"><complexType><restriction base="string">
      <enumeration value="jpn"/><enumeration value="eng"/>
    </restriction></complexType></element>
    <element name="headword" type="string"/>
    <element name="regex" type="boolean"/>
    <element name="style" type="string" fixed="short form"/>
  </arguments>
  <result><element name="output" type="string"/></result>
</api>"""


def published(folder, *suppliers, language="ja"):
    entries = [{"id": "cat", "headword": "猫"}, {"id": "odd", "headword": "한 & {lang}/#"}]
    file = saved(folder, {"langCode": language, "entries": entries}, "words.json")
    files = [saved(folder, text, f"supplier-{n}") for n, text in enumerate(suppliers)]
    dmlex_ld.load(folder / "store", file, suppliers=files)
    return dmlex_ld.create_app(folder / "store").test_client()


def offered(client, path):
    lines = with_class(tree(client.get(path)), "lookups")
    return {text_of(link): link.get("href") for line in lines for link in line.iter("a")}


def test_an_entry_links_to_each_supplier_in_its_encoding(tmp_path):
    """The bytes are those of the JIS X 0208 tables."""
    assert offered(published(tmp_path, TOML, DML), "/words/id/cat") == {
        "Big <Dictionary>": "https://big.example/ja/%E7%8C%AB#Japanese",
        "Old": "http://old.example/find?%C7%AD",
        "Kanji_ja-en": "http://kanji.example/cgi?v=2&source-language=jpn&headword=%94L"
        "&style=short%20form",
    }


def test_a_word_stays_text_and_gets_no_link_where_it_cannot_be_encoded(tmp_path):
    assert offered(published(tmp_path, TOML, DML), "/words/id/odd") == {
        "Big <Dictionary>": "https://big.example/ja/%ED%95%9C%20%26%20%7Blang%7D%2F%23#Japanese"
    }


def test_only_suppliers_of_the_language_are_offered(tmp_path):
    client = published(tmp_path, TOML, DML, language="zh-Hant")
    assert list(offered(client, "/words/id/cat").values()) == [
        "https://zh.big.example/?q=%E7%8C%AB"
    ]


def test_the_closest_language_tag_wins(tmp_path):
    toml = '[A]\nzh = "https://a.example/s/{word}"\nzh-Hant = "https://a.example/t/{word}"'
    client = published(tmp_path, toml, language="zh-Hant-TW")
    assert offered(client, "/words/id/cat") == {"A": "https://a.example/t/%E7%8C%AB"}


def test_a_supplier_that_lists_no_languages_is_told_the_words(tmp_path):
    unlisted = DML.replace('<enumeration value="jpn"/><enumeration value="eng"/>', "")
    (address,) = offered(published(tmp_path, unlisted), "/words/id/cat").values()
    assert "&source-language=ja&" in address


def test_a_search_that_finds_nothing_offers_them(tmp_path):
    client = published(tmp_path, TOML)
    assert offered(client, "/search?q=犬")["Old"] == "http://old.example/find?%B8%A4"
    assert offered(client, "/search?q=Hund&lang=de")["Old"] == "http://old.example/de?Hund"
    assert offered(client, "/search?q=猫") == {}


def test_they_stay_with_the_dataset_until_others_are_given(tmp_path):
    published(tmp_path, TOML)
    assert len(offered(published(tmp_path), "/words/id/cat")) == 2
    assert offered(published(tmp_path, ""), "/words/id/cat") == {}


@pytest.mark.parametrize("text", [TOML, DML])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_windows_saves_it_gives_the_same(tmp_path, text, encoding):
    clean = offered(published(tmp_path, text), "/words/id/cat")
    resaved = text.replace("\n", "\r\n").encode(encoding)
    assert offered(published(tmp_path, resaved), "/words/id/cat") == clean != {}


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ('[A]\nen = "javascript:alert({word})"', 2, "http or https"),
        ('[A]\n\nen = "https://{word}.example/"', 3, "after the host"),
        ('[A]\nen = "https://a.example/{headword}"', 2, "means nothing"),
        ('[A]\nEnglish = "https://a.example/{word}"', 2, "no language tag"),
        ('[A]\nen = "https://a.example/{word}"\n[B]\nen = ""', 4, "http or https"),
        ('# English\n[A]\nEnglish = "https://a.example/{word}"', 3, "no language tag"),
        ('[A]\nencoding = "UTF-16"', 2, "no encoding"),
        ('en = "https://a.example/{word}"', 1, "name in brackets"),
        ("[A]\nen = https", 2, "not valid TOML"),
        (DML.replace("post get", "post"), 2, '"get"'),
        (DML.replace('"headword"', '"lemma"'), 2, "headword"),
        (DML.replace('"supplier"', '"client"'), 2, "supplier"),
    ],
)
def test_a_slip_is_reported_with_its_line_and_nothing_is_loaded(tmp_path, text, line, reason):
    with pytest.raises(dmlex_ld.InvalidDataError) as raised:
        published(tmp_path, text)
    (finding,) = raised.value.findings
    assert (finding.code, finding.line) == ("bad-supplier", line)
    assert reason in finding.message
    assert not (tmp_path / "store").exists()


def test_a_file_in_a_code_page_is_not_told_to_use_an_option_that_is_not_for_it(tmp_path):
    with pytest.raises(dmlex_ld.InvalidDataError) as raised:
        published(tmp_path, '\n["Trésor"]\nfr = "https://a.example/{word}"'.encode("cp1252"))
    (finding,) = raised.value.findings
    assert (finding.code, finding.line) == ("bad-encoding", 2)
    assert finding.message.endswith("Save the file as UTF-8")


def test_serve_does_not_pass_over_the_option_in_silence(tmp_path, capsys):
    assert main(["serve", "--supplier", "suppliers.toml", "--store", str(tmp_path)]) == 2
    assert "give the dictionary's file too" in capsys.readouterr().err


def test_a_supplier_that_would_never_get_a_link_is_told(tmp_path, caplog):
    published(tmp_path, TOML, '[Slip]\nurl = "https://slip.example/{word}"')
    (warning,) = caplog.messages
    assert '"Slip" gets no link: its URLs are for "url", and the headwords are in "ja"' in warning
