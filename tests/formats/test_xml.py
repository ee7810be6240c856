"""White space, inline markers and extensions in XML."""

from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dmlex_ld.formats.files import read_file
from dmlex_ld.recipe import Recipe
from tests.samples import as_json, codes_of, rewritten, saved, unordered

NAMESPACE = "http://docs.oasis-open.org/lexidma/ns/dmlex-1.0"


def entry(content):
    return f'<entry xmlns="{NAMESPACE}"><headword>a</headword>{content}</entry>'


def with_example(example):
    return {"headword": "a", "senses": [{"examples": [example]}]}


def span(start, end, **more):
    return {"startIndex": start, "endIndex": end, **more}


def read_text(markup, folder):
    content = entry(f"<sense><example><text>{markup}</text></example></sense>")
    return as_json(saved(folder, content))["senses"][0]["examples"][0]


@pytest.mark.parametrize(
    ("markup", "text", "spans"),
    [
        ("\n  one\t\r\n two  ", "one two", []),
        ("one\u00a0two", "one\u00a0two", []),
        ("a <![CDATA[ <b> ]]> <!-- c --> d", "a <b> d", []),
        ("\n <M>\n one </M>\n  two", "one two", [(0, 3)]),
        ("one<M> two </M>three", "onetwothree", [(3, 6)]),
        ("<M>a</M> <M>b</M>", "a b", [(0, 1), (2, 3)]),
        ("🍚 at <M>𠮷野家</M> today", "🍚 at 𠮷野家 today", [(5, 8)]),
        ("&amp;&#x1F35A; <M>e\u0301</M>", "&🍚 e\u0301", [(3, 5)]),
        ("one<i> two <M>b</M> </i>c", "one two b c", [(8, 9)]),
    ],
)
def test_white_space_goes_by_section_5_1_2_and_offsets_count_code_points(
    markup, text, spans, tmp_path
):
    example = read_text(markup.replace("M>", "headwordMarker>"), tmp_path)
    assert example["text"] == text
    assert example.get("headwordMarkers", []) == [span(*pair) for pair in spans]


def test_a_collocate_has_labels_and_may_hold_another_marker(tmp_path):
    markup = (
        'a <collocateMarker lemma="b">b <headwordMarker>c</headwordMarker>\n'
        '<label tag="object"/>\n</collocateMarker> d'
    )
    assert read_text(markup, tmp_path) == {
        "text": "a b c d",
        "headwordMarkers": [span(4, 5)],
        "collocateMarkers": [span(2, 5, lemma="b", labels=["object"])],
    }


def test_offsets_are_written_as_inline_markers(tmp_path):
    source = with_example({"text": "🍚 & 𠮷野家 <", "headwordMarkers": [span(4, 7)]})
    path, findings = rewritten(saved(tmp_path, source), "xml", tmp_path)
    text = ElementTree.parse(path).find(".//{*}text")
    assert (text.text, text[0].text, text[0].tail, findings) == ("🍚 & ", "𠮷野家", " <", [])


@pytest.mark.parametrize("collocate", [span(2, 7), span(4, 9), span(3, 3), span("n/a", 9)])
def test_a_marker_that_cannot_stand_inline_is_kept_with_a_warning(collocate, tmp_path):
    example = {
        "text": "four five",
        "headwordMarkers": [span(0, 4)],
        "collocateMarkers": [collocate | {"lemma": "?>"}],
    }
    path, findings = rewritten(saved(tmp_path, with_example(example)), "xml", tmp_path)
    assert codes_of(findings, "warning") == ["inexact-output"]
    assert as_json(path) == with_example(example)
    assert "".join(ElementTree.parse(path).find(".//{*}text").itertext()) == "four five"


_SPANS = st.lists(
    st.tuples(st.integers(0, 9), st.integers(0, 9)).map(lambda pair: span(*sorted(pair))),
    min_size=1,
    max_size=3,
)


@given(headwords=_SPANS, collocates=_SPANS)
def test_any_markers_come_back_from_xml(tmp_path, headwords, collocates):
    source = with_example(
        {"text": "a🍚 <b\u00a0& c", "headwordMarkers": headwords, "collocateMarkers": collocates}
    )
    path, _ = rewritten(saved(tmp_path, source), "xml", tmp_path)
    assert unordered(as_json(path)) == unordered(source)


def test_extensions_survive_in_xml(tmp_path):
    content = f"""<d:entry xmlns:d="{NAMESPACE}" xmlns:x="urn:x" x:status="a&#10;b" plain="1">
      <d:headword xml:lang="en" x:stress="1">a</d:headword>
      <d:sense><x:note x:by="me">one <b>two</b> &amp;</x:note><x:label tag="theirs"/></d:sense>
      <loose/>
    </d:entry>"""
    source = saved(tmp_path, content)
    path, findings = rewritten(source, "xml", tmp_path)

    def outline(file):
        return [
            (e.tag, e.attrib, (e.text or "").strip(), (e.tail or "").strip())
            for e in ElementTree.parse(file).iter()
        ]

    assert (outline(path), findings) == (outline(source), [])


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (entry("<sence/>"), 'Did you mean "sense"?'),
        (entry("<senses><meaning/></senses>"), 'Did you mean "sense"?'),
        (entry("<sense><etymology/></sense>"), "It belongs in: entry"),
        (entry("<example><text>b</text></example>"), "It belongs in: sense"),
        ('{"headword": "a", "definitions": []}', "It belongs in: sense"),
        ('{"headword": "a", "partOfSpeech": ["n"]}', 'Did you mean "partsOfSpeech"?'),
    ],
)
def test_misspelt_or_misplaced_content_is_a_warning(content, advice, tmp_path):
    (finding,) = read_file(saved(tmp_path, content), Recipe(lang="en")).findings()
    assert (finding.severity, finding.code) == ("warning", "unknown-name")
    assert finding.message.endswith(advice)


def test_the_entries_of_a_resource_within_a_resource_are_not_lost(tmp_path):
    content = entry("")
    for _ in range(2):
        content = f'<lexicographicResource xmlns="{NAMESPACE}">{content}</lexicographicResource>'
    source = saved(tmp_path, content)
    assert codes_of(read_file(source).findings(), "warning") == ["unknown-name"]
    assert (
        ElementTree.parse(rewritten(source, "xml", tmp_path)[0]).findtext(".//{*}headword") == "a"
    )
