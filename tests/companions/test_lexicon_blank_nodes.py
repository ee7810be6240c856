"""A blank node's IRI, and the links to it, stay with its meaning when entries are inserted."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import dmlex_ld
from tests.companions.lexicons import PREFIXES, word
from tests.compatibility.release import release  # noqa: F401
from tests.samples import saved

KETTLE, ANVIL = "a pot for heating water", "an iron block for hammering on"
MEANING = "(skos:definition|dmlex:definition/dmlex:text|ontolex:reference/skos:definition)"
SENSES = f"""SELECT DISTINCT ?text ?sense {{
    ?entry ontolex:sense|dmlex:sense ?sense . ?sense {MEANING} ?text }}"""
LINKED = f"SELECT DISTINCT ?text {{ ?sense skos:exactMatch <en/id/k> ; {MEANING} ?text }}"


def blank_senses(name, meaning):
    return f'{word(name)} ; o:sense [ skos:definition "{meaning}"@en ] .\n'


def blank_entries(name, meaning):
    return f'{word(name, subject="[]")} ; o:sense [ skos:definition "{meaning}"@en ] .\n'


def homographs(_name, meaning):
    return blank_entries("kettle", meaning)


def blank_concepts(name, meaning):
    return f'{word(name)} ; o:sense [ o:reference [ skos:definition "{meaning}"@en ] ] .\n'


def wordnet(name, meaning):
    return f"""PREFIX wn: <https://globalwordnet.github.io/schemas/wn#>
        :w a lime:Lexicon ; lime:language "en" ; rdfs:label "W" ; lime:entry :{name} .
        {word(name)} ; wn:partOfSpeech wn:noun ; o:sense [ a o:LexicalSense ; o:reference [
        a o:LexicalConcept ; wn:partOfSpeech wn:noun ; skos:inScheme :w ;
        wn:definition [ rdf:value "{meaning}"@en ] ] ] .\n"""


def dmlex(name, meaning):
    return f"""PREFIX d: <https://docs.oasis-open.org/lexidma/dmlex/v1.0/schemas/RDF/dmlex.ttl#>
        :d a d:LexicographicResource ; d:langCode "en" ; d:entry [ a d:Entry ; d:headword "{name}" ;
        d:sense [ a d:Sense ; d:definition [ a d:Definition ; d:text "{meaning}" ] ] ] .\n"""


def versions(folder, written):
    kettle, anvil = written("kettle", KETTLE), written("anvil", ANVIL)
    first = saved(folder, PREFIXES + kettle, "v1.ttl")
    return first, saved(folder, PREFIXES + anvil + kettle, "v2.ttl")


def senses(store):
    return {(row[0].value, row[1].value) for row in store.query(SENSES)}


def files_that_link(folder, store):
    other = {"langCode": "en", "entries": [{"headword": "kettle", "senses": [{"id": "k"}]}]}
    sense = min(iri for _, iri in senses(store))
    table = f"source\trelation\ttarget\n{sense}\texactMatch\t{store.base_url}en/id/k\n"
    return saved(folder, json.dumps(other), "en.json"), saved(folder, table, "links.tsv")


@pytest.mark.parametrize("as_dmlex", [False, True])
@pytest.mark.parametrize(
    "written", [blank_senses, blank_entries, homographs, blank_concepts, wordnet, dmlex]
)
def test_an_insertion_moves_no_iri_and_no_link(written, as_dmlex, tmp_path):
    first, second = versions(tmp_path, written)
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, dmlex_ld.read(first, as_dmlex=as_dmlex), name="tools")
    before = senses(store)
    other, table = files_that_link(tmp_path, store)
    dmlex_ld.load(store, other)
    dmlex_ld.apply_links(store, table)
    dmlex_ld.load(store, dmlex_ld.read(second, as_dmlex=as_dmlex), name="tools")
    assert before < senses(store)
    assert {row[0].value for row in store.query(LINKED)} == {KETTLE}


@pytest.mark.parametrize(
    ("written", "as_dmlex"),
    [(blank_senses, False), (blank_senses, True), (blank_entries, False), (wordnet, False)],
)
def test_a_link_to_a_counted_id_of_the_release_keeps_its_meaning(
    written,
    as_dmlex,
    release,  # noqa: F811
    tmp_path,
):
    def run_release(*arguments):
        command = [sys.executable, "-m", "dmlex_ld", *arguments, "--store", "store"]
        environment = os.environ | {"PYTHONPATH": str(release.code)}
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)

    first, second = versions(tmp_path, written)
    run_release("load", first, "--name", "tools", *(["--as", "dmlex"] if as_dmlex else []))
    copy = shutil.copytree(tmp_path / "store", tmp_path / "copy")  # A look would upgrade it.
    other, table = files_that_link(tmp_path, dmlex_ld.open_store(copy))
    run_release("load", other)
    run_release("link", "--apply", table)
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, dmlex_ld.read(second, as_dmlex=as_dmlex), name="tools")
    assert {row[0].value for row in store.query(LINKED)} == {KETTLE}
