import re

import pyoxigraph
import pytest
from rdflib.plugins.sparql import prepareQuery

from dmlex_ld import load
from dmlex_ld.derive.quads import derive
from dmlex_ld.findings import DmlexError, UsageError
from dmlex_ld.formats.files import read_file
from dmlex_ld.model.terms import PREFIXES
from dmlex_ld.recipe import Recipe
from dmlex_ld.sparql import named
from dmlex_ld.sparql.execution import execute
from dmlex_ld.sparql.jobs import Job
from dmlex_ld.sparql.named import named_queries, named_query
from dmlex_ld.store.build.pending import PendingDataset
from dmlex_ld.store.store import open_store
from tests.companions.wordnets import merged_store
from tests.pointers.pivot import pivot_dictionary
from tests.samples import EXAMPLE, PROJECT, official, saved

AWKWARD = "say \"so\" } UNION { ?s ?p ?o } # \\u0022 '{x}'"
COMPOSED, DECOMPOSED = "caf\u00e9", "cafe\u0301"
every_query = pytest.mark.parametrize("query", named_queries().values(), ids=lambda q: q.name)


def store_of(folder, **files):
    store = open_store(folder / "store")
    store.put(
        [
            PendingDataset(
                name,
                derive(read_file(path, Recipe(lang="en")).dictionaries[0], store.base_url + name),
            )
            for name, path in files.items()
        ]
    )
    return store


@pytest.fixture(scope="module")
def birds(tmp_path_factory):
    return store_of(tmp_path_factory.mktemp("birds"), birds=EXAMPLE)


@pytest.fixture(scope="module")
def merged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("merged")
    store = merged_store(folder)
    load(store, pivot_dictionary(folder))
    return store


@pytest.fixture(scope="module")
def standard(tmp_path_factory):
    files = {f"example{number}": official(number, "xml") for number in (12, 14, 15, 23)}
    return store_of(tmp_path_factory.mktemp("standard"), **files)


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    def entry(name, text):
        sense = {"id": name, "headwordTranslations": [{"text": text}]}
        story = [{"description": "unknown"}]
        return {"headword": text, "labels": [text], "senses": [sense], "etymologies": story}

    folder = tmp_path_factory.mktemp("awkward")
    dictionary = {
        "langCode": "en-GB",
        "translationLanguages": ["pt-BR"],
        "entries": [entry("a", AWKWARD), entry("b", DECOMPOSED), {"headword": "bare"}],
        "relations": [{"type": "see", "members": [{"ref": "a"}, {"ref": "b"}]}],
    }
    return store_of(folder, awkward=saved(folder, dictionary))


def table(solutions, columns):
    """One column gives its values, and several give tuples."""
    rows = [tuple(row[c] and row[c].value for c in columns.split()) for row in solutions]
    return rows if " " in columns else [value for (value,) in rows]


def ask(store, name, columns, **parameters):
    return table(store.named_query(name, **parameters), columns)


def test_lookup_gives_homographs_with_their_senses_in_order(birds):
    rows = ask(birds, "lookup", "entry partOfSpeech sense", word="duck")
    ids, lexinfo = f"{birds.base_url}birds/id/", PREFIXES["lexinfo"]
    assert list(dict.fromkeys(rows)) == [
        (f"{ids}duck-bird", f"{lexinfo}noun", f"{ids}duck-animal/lexicalSense"),
        (f"{ids}duck-bird", f"{lexinfo}noun", f"{ids}duck-meat/lexicalSense"),
        (f"{ids}duck-bird", f"{lexinfo}noun", f"{ids}duck-score/lexicalSense"),
        (f"{ids}duck-move", f"{lexinfo}verb", f"{ids}duck-lower/lexicalSense"),
    ]


def test_lookup_finds_an_inflected_form(birds):
    assert ask(birds, "lookup", "headword definition", word="geese") == [
        ("goose", "a bird of the genus Anser or Branta"),
        ("goose", "a large water bird with a long neck and a loud call"),
    ]


@pytest.mark.parametrize(
    ("lang", "found"), [("", True), ("en", True), ("EN-gb", True), ("en-US", False), ("de", False)]
)
def test_language_is_a_range_that_covers_its_regions(awkward, lang, found):
    assert ask(awkward, "lookup", "headword", word="bare", lang=lang) == ["bare"] * found


def test_translations_come_in_the_dictionarys_order(birds):
    every = ask(birds, "translations", "translation", word="bird")
    assert every == ["Vogel", "pták", "طائر", "Kauz"]
    german = ask(birds, "translations", "indicator translation", word="bird", lang="de")
    assert german == [("animal", "Vogel"), ("person", "Kauz")]


def test_reverse_lookup_finds_each_headword_of_a_translation(birds, standard):
    assert ask(standard, "reverse-lookup", "headword", word="sea") == ["Meer", "See"]
    assert ask(standard, "reverse-lookup", "headword", word="sea", lang="de") == []
    assert ask(birds, "reverse-lookup", "translation headword", word="Vögel") == [("Vogel", "bird")]


def test_related_senses_give_the_role_of_the_other_member(birds):
    assert ask(birds, "related-senses", "type role relatedWord", word="bird") == [
        ("hypernymy", "narrower", "duck"),
        ("hypernymy", "narrower", "goose"),
        ("meronymy", "part", "feather"),
        ("subentry", "phrase", "early bird"),
    ]


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("lens", [("meronymy", "whole", "glasses"), ("meronymy", "whole", "microscope")]),
        ("See", [("synonyms", None, "Meer"), ("synonyms", None, "Ozean")]),
        ("colour", [("variants", None, "color")]),
    ],
)
def test_related_senses_of_the_standards_examples(standard, word, expected):
    assert ask(standard, "related-senses", "type role relatedWord", word=word) == expected


def test_member_without_a_word_is_still_listed(birds):
    rows = ask(birds, "related-senses", "role relatedWord related", word="nest")
    assert rows == [("collocate", None, f"{birds.base_url}birds/id/builds-nest")]


def test_label_is_found_on_entries_and_senses_alone(birds):
    assert ask(birds, "entries-by-label", "headword sense", label="inf") == [
        ("bird", f"{birds.base_url}birds/id/bird-person"),
        ("early bird", None),
    ]
    assert ask(birds, "entries-by-label", "headword", label="UK") == ["duck"]
    assert ask(birds, "entries-by-label", "headword", label="n") == []


def test_etymology_is_given_stage_by_stage(standard):
    assert ask(
        standard, "etymologies", "stage language form reconstructed meaning", word="cat"
    ) == [
        ("1", "enm", "catte", None, None),
        ("2", "ang", "catt", None, "male cat"),
        ("2", "ang", "catte", None, "female cat"),
        ("3", "gem-x-proto", "kattuz", "true", None),
    ]


def test_statistics_agree_with_the_elements_of_the_file(birds):
    text = EXAMPLE.read_text(encoding="utf-8")
    elements = {
        "entries": "entry",
        "senses": "sense",
        "definitions": "definition|headwordExplanation",
        "examples": "example",
        "translations": "headwordTranslation",
        "relations": "relation",
    }
    expected = tuple(str(len(re.findall(f"<({name})[ >]", text))) for name in elements.values())
    ((*counts, translations, relations),) = ask(birds, "statistics", " ".join(elements))
    # "beim Cricket" is short enough to count as one more.
    assert (*counts, str(int(translations) - 1), relations) == expected


def test_statistics_keep_dictionaries_apart(standard):
    assert ask(standard, "statistics", "entries") == ["3", "3", "2", "1"]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("lookup", 2),
        ("translations", 1),
        ("reverse-lookup", 1),
        ("related-senses", 1),
        ("etymologies", 1),
    ],
)
@pytest.mark.parametrize("word", [AWKWARD, COMPOSED, DECOMPOSED])
def test_word_is_a_value_in_either_unicode_form(awkward, name, rows, word):
    assert len(ask(awkward, name, "word", word=word)) == rows
    assert ask(awkward, name, "word", word=word + '" }') == []


@pytest.mark.parametrize("label", [AWKWARD, COMPOSED, DECOMPOSED])
def test_label_is_a_value_in_either_unicode_form(awkward, label):
    assert len(ask(awkward, "entries-by-label", "headword", label=label)) == 1


def test_lexicon_without_dmlex_terms_is_found_by_the_same_queries():
    store = pyoxigraph.Store()
    store.update(
        """INSERT DATA { GRAPH <urn:wordnet> {
          <urn:oak> skos:hiddenLabel "oak" ; ontolex:sense [ ontolex:reference <urn:1> ] ;
            ontolex:canonicalForm [ ontolex:writtenRep "oak"@en ] .
          <urn:tree> ontolex:sense [ ontolex:reference <urn:2> ] ;
            ontolex:canonicalForm [ ontolex:writtenRep "tree"@en ] .
          <urn:1> skos:definition "it bears acorns"@en .
          [] vartrans:source <urn:1> ; vartrans:category wn:hypernym ; vartrans:target <urn:2> .
        } }""",
        prefixes=PREFIXES,
    )

    def about_oak(name, columns):
        query = named_query(name)
        return table(
            execute(store, Job(query.text), bindings=query.bindings({"word": "oak"})), columns
        )

    assert about_oak("lookup", "definition") == ["it bears acorns"]
    assert about_oak("related-senses", "type role relatedWord") == [
        (PREFIXES["wn"] + "hypernym", "target", "tree")
    ]


@every_query
def test_example_text_answers_as_the_bound_examples_do(merged, query):
    bound = merged.named_query(query.name, **{p.name: p.example for p in query.parameters})
    expected = [tuple(row) for row in bound]
    assert expected
    assert [tuple(row) for row in merged.query(query.example_text())] == expected


@every_query
def test_file_is_standard_sparql_that_declares_its_prefixes(query):
    assert set(re.findall(r"\b([a-z]+):[a-zA-Z]", query.text)) == set(
        re.findall(r"PREFIX (\w+):", query.text)
    )
    selected = {str(variable) for variable in prepareQuery(query.text).algebra.PV}
    assert {parameter.name for parameter in query.parameters} <= selected


@every_query
def test_docs_list_the_query_with_its_parameters(query):
    page = (PROJECT / "docs" / "queries.md").read_text(encoding="utf-8")
    (cell,) = re.findall(rf"^\| `{query.name}` \|(.*?)\|", page, re.MULTILINE)
    assert re.findall(r"`(\w+)`", cell) == [parameter.name for parameter in query.parameters]


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("../queries/lookup", {}, "no query is named .*etymologies, .*lookup, "),
        ("lookup", {"lang": "en"}, "needs word .* such as word=duck"),
        ("lookup", {"wrod": "duck"}, "no parameter 'wrod'; it takes word, lang"),
        ("statistics", {"word": "duck"}, "it takes none"),
        ("lookup", {"word": "\udcff"}, "word must be Unicode text"),
    ],
)
def test_wrong_usage_says_what_is_expected(birds, name, parameters, message):
    with pytest.raises(UsageError, match=message):
        birds.named_query(name, **parameters)


@pytest.fixture
def own_queries(tmp_path, monkeypatch):
    monkeypatch.setattr(named, "shipped", lambda _: tmp_path)
    return tmp_path


def test_added_file_is_a_query_whose_example_stays_a_value(own_queries, birds):
    header = f'# Says\r\n# it back.\r\n# required ?x = "{AWKWARD}": anything\r\n'
    saved(own_queries, header + "SELECT ?x\r\nWHERE {\r\n}\r\n", "echo.rq")
    query = named_query("echo")
    assert query.description == "Says it back."
    assert table(birds.query(query.example_text()), "x") == [AWKWARD]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# Broken.\n# required ?x\nSELECT ?x\nWHERE {\n}", r"own\.rq:2: expected"),
        ('# required ?x = "a": b\nSELECT ?x {}', r"own\.rq: .* on a line of its own"),
        (b"# \xff", r"own\.rq: the query cannot be read"),
    ],
)
def test_faulty_file_is_refused_with_its_place(own_queries, text, message):
    saved(own_queries, text, "own.rq")
    with pytest.raises(DmlexError, match=message):
        named_query("own")
