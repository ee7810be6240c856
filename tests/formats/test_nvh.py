"""NVH's syntax, names, markers and extensions, in files written for the purpose."""

import json
from textwrap import dedent

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dmlex_ld
from dmlex_ld.formats.files import read_file
from dmlex_ld.recipe import Recipe
from tests.generated import generated_dictionary
from tests.samples import as_json, codes_of, rewritten, saved

CAT = {"headword": "cat", "senses": [{"definitions": [{"text": "C#: a # b"}]}]}


def nvh(folder, text):
    return saved(folder, dedent(text).lstrip("\n"), "dictionary.nvh")


def found(path):
    return [(f.code, f.line) for f in read_file(path).findings() if f.code != "no-language"]


def example(folder, text, *markers):
    below = "".join(f"\n      {marker}" for marker in markers)
    return saved(folder, f"entry: a\n  sense:\n    example: {text}{below}", "example.nvh")


def spans(path):
    markers = as_json(path)["senses"][0]["examples"][0].get("headwordMarkers", [])
    return [(marker["startIndex"], marker["endIndex"]) for marker in markers]


@pytest.mark.parametrize("seed", range(12))
def test_a_generated_dictionary_comes_back_unchanged(seed, tmp_path):
    original = generated_dictionary(seed)
    path, findings = rewritten(saved(tmp_path, original), "nvh", tmp_path)
    assert as_json(path) == original
    assert found(path) == []
    assert bool(findings) == ("startIndex" in path.read_text(encoding="utf-8"))


@given(st.data())
def test_any_markers_come_back_in_their_places(tmp_path, data):
    words = data.draw(st.lists(st.sampled_from(["a", "aa", "ab", "#", "é"]), min_size=1))
    text = " ".join(words)
    pairs = st.lists(st.integers(0, len(text)), min_size=2, max_size=2, unique=True)
    markers = [
        {"startIndex": min(pair), "endIndex": max(pair)}
        for pair in data.draw(st.lists(pairs, min_size=1, max_size=4))
    ]
    original = {"headword": text, "placeholderMarkers": markers}
    path, _ = rewritten(saved(tmp_path, original), "nvh", tmp_path)
    assert (as_json(path), found(path)) == (original, [])


def test_the_second_of_two_equal_words_is_written_with_a_warning(tmp_path):
    original = {"headword": "so so", "placeholderMarkers": [{"startIndex": 3, "endIndex": 5}]}
    path, findings = rewritten(saved(tmp_path, original), "nvh", tmp_path)
    assert (
        path.read_text() == "entry: so so\n  placeholder: so\n    startIndex: 3\n    endIndex: 5\n"
    )
    assert codes_of(findings) == ["inexact-output"]


def test_a_sound_file_without_an_extension_comes_back(tmp_path):
    original = {"headword": "a", "pronunciations": [{"soundFile": "lens"}]}
    path, findings = rewritten(saved(tmp_path, original), "nvh", tmp_path)
    assert (as_json(path), codes_of(findings)) == (original, ["inexact-output"])


@pytest.mark.parametrize(
    ("role", "name"),
    [("part of", "part%20of"), ("a_b-é", "a_b-é"), ("#1:%41", "%231%3A%2541"), ("_", "_")],
)
def test_a_role_is_a_percent_encoded_prefix(role, name, tmp_path):
    relation = {"type": "t", "members": [{"ref": "#a: b", "role": role}]}
    original = {"langCode": "en", "relations": [relation]}
    path, _ = rewritten(saved(tmp_path, original), "nvh", tmp_path)
    assert f"    {name}_member: #a: b\n" in path.read_text(encoding="utf-8")
    assert as_json(path) == original


def test_several_resources_come_back(tmp_path):
    lines = [{"langCode": "en", "entries": [CAT]}, {"langCode": "de", "title": "B"}]
    path, _ = rewritten(saved(tmp_path, "\n".join(map(json.dumps, lines))), "nvh", tmp_path)
    back, _ = rewritten(path, "jsonl", tmp_path)
    assert list(map(json.loads, back.read_text().splitlines())) == lines


@pytest.mark.parametrize("indent", ["\t", " ", "    ", "\u00a0"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_indentation_comments_and_encoding_do_not_matter(indent, encoding, tmp_path):
    text = f"# x\r\nentry:cat \r\n\r\n{indent}sense\r\n{indent * 2}definition : C#: a # b"
    assert as_json(saved(tmp_path, text.encode(encoding), "cat.txt")) == CAT


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("entry: a\n  pos: n\n\tsense: b", "syntax-error", 3),
        ("entry: a\n" + "".join(f"{' ' * n}x:\n" for n in range(1, 2000)), "over-limit", 101),
        ("lexicographicResource:\nentry: a", "mixed-roots", 2),
    ],
    ids=["tabs and spaces", "deep", "entry beside resource"],
)
def test_unclear_nesting_is_refused_with_its_line(text, code, line, tmp_path):
    with pytest.raises(dmlex_ld.InvalidDataError) as refusal:
        read_file(nvh(tmp_path, text))
    assert [(f.code, f.line) for f in refusal.value.findings] == [(code, line)]


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("entry: a\n  sense: long\n    and wrapped", "wrong-structure", 3),
        ("entry: a\nsense: b", "wrong-structure", 2),
        ("lexicographicResource:\nposTag: n", "wrong-structure", 2),
        ("entry: a\n    pos: n\n  sense: b", "misindented", 3),
        ("entry: a\n  homograph: 1\n  homograph: 2", "repeated-value", 3),
        ("entry: a\n  sense:\n    pos: n", "unknown-name", 3),
        ("entry: a\n  id: 1\n    sense: b", "unknown-name", 3),
        ("entry: a\n  label:", "tidied", 2),
        ("entry: a\n  \x1b[1msense: b", "bad-character", 2),
        ("lexicographicResource:\n  langCode: en\n  language: English", "extension", 3),
    ],
)
def test_a_faulty_line_is_reported(text, code, line, tmp_path):
    assert found(nvh(tmp_path, text)) == [(code, line)]


@pytest.mark.parametrize(
    ("text", "markers", "expected", "codes"),
    [
        ("catalogue of cat", ["headword: cat"], [(13, 16)], []),
        ("cats", ["headword: cat"], [(0, 3)], []),
        ("so so", ["headword: so"] * 2, [(0, 2), (3, 5)], []),
        ("so so", ["headword: so"], [(0, 2)], ["ambiguous-marker"]),
        ("so so", ["headword: so", "  startIndex: 3"], [(3, 5)], []),
        ("edited so", ["headword: so", "  startIndex: 3"], [(7, 9)], []),
        ("𠮷 café", ["headword: cafe\u0301"], [(2, 6)], []),
        ("dog", ["headword: cat"], [], ["marker-not-found"]),
    ],
)
def test_a_marker_is_found_by_its_text(text, markers, expected, codes, tmp_path):
    path = example(tmp_path, text, *markers)
    assert (spans(path), [code for code, _ in found(path)]) == (expected, codes)


def test_extensions_survive_convert_and_the_store(tmp_path):
    source = nvh(
        tmp_path,
        """
        lexicographicResource:
          title: T
            script: Latn
          langCode: en
          editor: Ünï # 1
            since:
              year: 2020
          entry: a
            tag: first
            pos: n
              gender: f
            form: as
            sense:
              source: a book
        """,
    )
    assert codes_of(read_file(source).findings()) == ["extension"] * 5
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, source, name="d")
    dmlex_ld.export(store, "d", tmp_path / "exported.nvh")
    assert (tmp_path / "exported.nvh").read_bytes() == source.read_bytes()
    assert rewritten(source, "nvh", tmp_path)[0].read_bytes() == source.read_bytes()
    assert codes_of(rewritten(source, "xml", tmp_path)[1]) == ["left-behind"] * 5


@pytest.mark.parametrize(
    ("name", "meant"), [("exmple", "example"), ("de_translaton", "de_translation")]
)
def test_a_misspelt_name_gets_a_suggestion(name, meant, tmp_path):
    path = nvh(tmp_path, f"entry: a\n  sense:\n    {name}: b")
    (finding,) = read_file(path, Recipe(lang="en")).findings()
    assert (finding.line, finding.message.endswith(f'Did you mean "{meant}"?')) == (3, True)


def test_a_draft_is_upgraded_with_one_note(tmp_path):
    path = nvh(
        tmp_path,
        """
        lexicographicResource: my-dictionary
          description: Mine
          language: en
          entry: up-1
            headword: beat sb. up
              placeholderMarker: sb.
            inflectedForm: beats
              inflectedTag: sg
            sense: s2
              listingOrder: 2
              headwordTranslation: hauen
                language: de
            sense: s1
              listingOrder: 1
              indicator: hit
              example: go on
                recording: a.mp3
                itemMarker: on
                  itemRole: particle
          tag: sg
            target: inflectedTag
            partOfSpeechConstraint: verb
          relation: r1
            type: see
            membership: s1
              role: from
          relationType: see
            scope: any
            memberRole: from
              memberType: sense
              action: embed
        """,
    )
    marker = {"startIndex": 3, "endIndex": 5, "labels": ["particle"]}
    use = {"text": "go on", "soundFile": "a.mp3", "collocateMarkers": [marker]}
    entry = {
        "id": "up-1",
        "headword": "beat sb. up",
        "placeholderMarkers": [{"startIndex": 5, "endIndex": 8}],
        "inflectedForms": [{"text": "beats", "tag": "sg"}],
        "senses": [
            {"id": "s1", "indicator": "hit", "examples": [use]},
            {"id": "s2", "headwordTranslations": [{"text": "hauen", "langCode": "de"}]},
        ],
    }
    role = {"role": "from", "type": "sense", "hint": "embed"}
    assert as_json(path) == {
        "title": "Mine",
        "langCode": "en",
        "entries": [entry],
        "inflectedFormTags": [{"tag": "sg", "for": "verb"}],
        "relations": [{"type": "see", "members": [{"ref": "s1", "role": "from"}]}],
        "relationTypes": [{"type": "see", "scopeRestriction": "any", "memberTypes": [role]}],
    }
    assert [code for code, _ in found(path)] == ["draft-upgraded", "left-behind", "left-behind"]
