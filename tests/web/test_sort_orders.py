"""The three ways in which FieldWorks has written a sort order, and ICU as the judge."""

import itertools

import pytest

from dmlex_ld import read
from dmlex_ld.document import reading_of
from dmlex_ld.store.index.alphabet import OwnOrder
from tests.formats.test_folders import as_folder
from tests.web.community import entry

SIMPLE = '<special xmlns:sil="urn://www.sil.org/ldml/0.1"><sil:simple>{}</sil:simple></special>'


def order_of(folder, collation):
    files = {
        "words.lift": f'<lift version="0.13">{entry("a", "a", "", "")}</lift>',
        "WritingSystems/abz.ldml": f"<ldml><collations><collation>{collation}</collation>"
        "</collations></ldml>",
    }
    (dictionary,) = reading_of(read(as_folder(folder, files))).dictionaries
    return lambda word: OwnOrder(dictionary.about["alphabet"]).place(word)[1]


@pytest.mark.parametrize(
    "collation",
    [
        SIMPLE.format("a A\nc C\nch Ch\nd D\nn N\n\\u014B Ŋ\nz Z"),
        "<rules><reset>c</reset><p>ch</p><t>Ch</t><reset>n</reset><p>ŋ</p></rules>",
        "<cr><![CDATA[&[before 1]d < ch <<< Ch # a digraph\n&N < \\u014B]]></cr>",
    ],
)
def test_each_way_gives_the_order(tmp_path, collation):
    words = ["ca", "cz", "Cha", "da", "nz", "ŋa", "za"]
    assert sorted(words[1:] + words[:1], key=order_of(tmp_path, collation)) == words


@pytest.mark.parametrize("language", ["cs", "cy", "ha", "ee", "ig", "sq", "yo", "wo", "ln"])
def test_a_language_s_rules_give_the_order_that_icu_gives(tmp_path, language):
    icu = pytest.importorskip("icu")
    collator = icu.Collator.createInstance(icu.Locale(language))
    collator.setStrength(icu.Collator.PRIMARY)
    letters = [each for each in icu.LocaleData(language).getExemplarSet() if each.islower()]
    order = order_of(tmp_path, f"<cr><![CDATA[{collator.getRules()}]]></cr>")
    words = sorted((each + "a" for each in letters), key=order)
    assert len(words) > 20
    assert [pair for pair in itertools.pairwise(words) if collator.compare(*pair) > 0] == []
