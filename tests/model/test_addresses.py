"""Section 3.2.1. Expected addresses are the standard's examples, or follow from its rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dmlex_ld.formats.files import read_file
from dmlex_ld.model import Node
from dmlex_ld.model.address import id_path, object_id, sibling_ids, walk_paths
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.terms import is_iri
from tests.generated import generated_dictionary
from tests.samples import BASE, saved

SITE = "www.example.com/lexicon"
CAT = "/entry/cat~noun~1"
FURRY = f"{CAT}/sense/0~small%20furry%20animal"


def entry(headword, *children, **values):
    return Node.of("entry", *children, headword=headword, **values)


def sense(*definitions, **values):
    return Node.of("sense", *(Node.of("definition", text=text) for text in definitions), **values)


def cat(*senses, **values):
    return entry("cat", Node.of("partOfSpeech", tag="noun"), *senses, homographNumber=1, **values)


def resource(*children):
    return Node.of("lexicographicResource", *children, uri=f"https://{SITE}", langCode="en")


def paths(root):
    return dict(walk_paths(root, ""))


def test_the_standards_examples_are_made_and_resolved():
    furry, bare = sense("small furry animal"), sense()
    example = Node.of("example", text="I have two dogs and a cat.")
    furry.add(example)
    word = cat(furry, bare)
    root = resource(word)
    for node, address in ((word, CAT), (furry, FURRY), (bare, f"{CAT}/sense/0~0")):
        assert paths(root)[node] == address
        assert Resolver(root).resolve(SITE + address) == (node, word, address)
    address = f"{SITE}{FURRY}/example/I%20have%20two%20dogs%20and%20a%20cat."
    assert Resolver(root).resolve(address) == (example, word, f"{FURRY}/example-1")


def test_senses_without_unique_properties_are_numbered_among_all_senses():
    senses = [sense("small furry animal"), sense(), sense(indicator="lion"), sense()]
    assert sibling_ids(senses)[1:] == ["0~02", "lion~0", "0~04"]
    assert Resolver(resource(cat(*senses))).resolve(f"{SITE}{CAT}/sense/0~02").node is senses[1]


@pytest.mark.parametrize(
    ("node", "expected"),
    [
        (entry("a\\b"), "a%5C%5Cb~0~0"),
        (entry("a~b_c"), "a%5C~b%5C_c~0~0"),
        (entry("0", homographNumber=10), "%5C0~0~1%5C0"),
        (entry("AC/DC? #1%"), "AC%2FDC%3F%20%231%25~0~0"),
        (entry("cafe\u0301"), "caf%C3%A9~0~0"),
        (entry("x", *(Node.of("partOfSpeech", tag=t) for t in ("v", "n_m"))), "x~v_n%5C_m~0"),
        (sense("a", "b", indicator="c"), "c~a_b"),
        (Node.of("pronunciation", Node.of("transcription", text="kat")), "0~kat"),
    ],
)
def test_object_ids_are_escaped(node, expected):
    assert object_id(node) == expected


@pytest.mark.parametrize(
    "ref",
    [
        f"{SITE}/entry/caf%C3%A9~0~0",
        f"http://{SITE}/entry/café~0~0",
        "/entry/caf%c3%a9%7E0%7E0",
        "entry/cafe\u0301",
        "/café",
    ],
)
def test_every_spelling_of_an_address_resolves(ref):
    word = entry("café")
    assert Resolver(resource(entry("cafe"), word)).resolve(ref).node is word


@pytest.mark.parametrize(
    ("ref", "external"),
    [
        ("dog", False),
        (f"{SITE}/entry/dog~0~0", False),
        (f"{SITE}{CAT}/sense/0~0", False),
        (f"{SITE}/id/", False),
        (f"{SITE}2{CAT}", True),
        (f"{SITE}/french{CAT}", True),
        ("https://example.org/other/id/cat", True),
    ],
)
def test_a_dangling_ref_is_told_from_one_into_another_dictionary(ref, external):
    resolver = Resolver(resource(cat()))
    assert (resolver.resolve(ref), resolver.is_external(ref)) == (None, external)


def test_ids_that_clients_would_collapse_get_a_tilde_and_still_resolve():
    expected = {".": "/id/.~", "..": "/id/..~", "..~": "/id/..~~", "...": "/id/..."}
    resolver = Resolver(resource(*(entry(name, id=name) for name in expected)))
    for name, path in expected.items():
        assert id_path(name) == path
        assert resolver.resolve(SITE + path).node.text("id") == name


def test_a_sense_without_an_id_has_its_address_though_its_entry_has_one():
    furry = sense("small furry animal")
    root = resource(cat(furry, id="c"))
    assert paths(root)[furry] == FURRY
    assert Resolver(root).resolve(SITE + CAT).path == "/id/c"


@pytest.mark.parametrize("ids", [(None, None), ("a", "b"), (None, "b"), ("a", None)])
def test_entries_that_differ_in_unicode_form_alone_share_no_path(ids):
    root = resource(entry("café", sense(), id=ids[0]), entry("cafe\u0301", sense(), id=ids[1]))
    for node, path in list(paths(root).items())[1:]:
        assert Resolver(root).resolve(SITE + path).node is node


def test_a_relation_keeps_its_path_when_others_are_added():
    def relation(ref):
        return Node.of("relation", Node.of("member", ref=ref), type="see")

    kept = relation("a")
    crowded = paths(resource(relation("b"), kept, relation("a")))
    assert paths(resource(kept))[kept] == crowded[kept]
    assert len(set(crowded.values())) == len(crowded)


_AWKWARD = st.text("0~_\\/%.;2é ", min_size=1, max_size=3)


@given(st.lists(st.tuples(_AWKWARD, st.lists(_AWKWARD, max_size=2).map(tuple)), unique=True))
def test_different_keys_give_different_addresses_that_lead_back(keys):
    entries = [entry(w, *(Node.of("partOfSpeech", tag=t) for t in tags)) for w, tags in keys]
    resolver = Resolver(resource(*entries))
    assert [resolver.resolve(f"/entry/{object_id(e)}").node for e in entries] == entries


@pytest.mark.parametrize("seed", range(5))
def test_every_object_has_a_path_of_its_own_that_makes_an_iri(seed, tmp_path):
    root = read_file(saved(tmp_path, generated_dictionary(seed))).dictionaries[0].root
    found = paths(root)
    assert len(set(found.values())) == len(list(root.walk()))
    assert all(path.isascii() and is_iri(BASE + path) for path in found.values())
