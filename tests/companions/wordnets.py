"""Wordnet files for tests, and what independent tools make of them."""

import wn.lmf
from lxml import etree

import dmlex_ld
from tests.samples import EXAMPLE, saved, shared

HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE LexicalResource SYSTEM "http://globalwordnet.github.io/schemas/WN-LMF-1.4.dtd">
<LexicalResource xmlns:dc="https://globalwordnet.github.io/schemas/dc/">
<Lexicon id="w" label="Small" language="{}" email="a@example.org" license="CC0" version="1">
"""
BIRDS = """<LexicalEntry id="w-goose"><Lemma writtenForm="goose" partOfSpeech="n"/>
  <Form writtenForm="geese"/><Sense id="w-goose-1" synset="w-1"/></LexicalEntry>
<LexicalEntry id="w-waterfowl"><Lemma writtenForm="waterfowl" partOfSpeech="n"/>
  <Sense id="w-waterfowl-1" synset="w-2"/></LexicalEntry>
<LexicalEntry id="w-waterbird"><Lemma writtenForm="waterbird" partOfSpeech="n"/>
  <Sense id="w-waterbird-1" synset="w-2"/></LexicalEntry>
<LexicalEntry id="w-animal"><Lemma writtenForm="animal" partOfSpeech="n"/>
  <Sense id="w-animal-1" synset="w-3"/></LexicalEntry>
<Synset id="w-1" ili="i1" partOfSpeech="n"><Definition>a large water bird with a long neck</Definition>
  <SynsetRelation relType="hypernym" target="w-2"/></Synset>
<Synset id="w-2" ili="i2" partOfSpeech="n" members="w-waterbird-1 w-waterfowl-1">
  <Definition>any bird that swims</Definition><Example>ducks are waterfowl</Example></Synset>
<Synset id="w-3" ili="" partOfSpeech="n"><Definition>a living thing that moves</Definition>
  <SynsetRelation relType="hyponym" target="w-2"/></Synset>
"""  # noqa: E501
GERMAN = """<LexicalEntry id="gans"><Lemma writtenForm="Gans" partOfSpeech="n"/>
  <Sense id="gans-1" synset="w-1"/></LexicalEntry><Synset id="w-1" ili="i1"/>
"""


def wordnet_file(folder, content=BIRDS, name="fowl.xml", language="en"):
    return saved(folder, f"{HEAD.format(language)}{content}</Lexicon></LexicalResource>", name)


def merged_store(folder):
    """The example dictionary and a German wordnet, both linked to an English one."""
    store = dmlex_ld.open_store(folder / "store")
    german = wordnet_file(folder, GERMAN, "de.xml", "de")
    dmlex_ld.load(store, EXAMPLE, wordnet_file(folder), german)
    dmlex_ld.link(store, "birds", "fowl")
    dmlex_ld.link(store, "de", "fowl")
    return store


def sample(name):
    return shared(f"data/wordnet/{name}")


def converted(path, format_name, folder):
    output = folder / f"{path.stem}.{format_name}.out"
    dmlex_ld.write(dmlex_ld.read(path), output, format=format_name)
    return output


def as_wn_sees(path):
    return wn.lmf.load(path, progress_handler=None)


def dtd_errors(path):
    document = etree.parse(path)
    dtd = etree.DTD(str(sample(f"schemas/{document.docinfo.system_url.rpartition('/')[2]}")))
    dtd.validate(document)
    return [error.message for error in dtd.error_log]


def rows(result, *names):
    return [tuple(row[name] and row[name].value for name in names) for row in result]
