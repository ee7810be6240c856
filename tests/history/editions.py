"""Small dictionaries to load one after another."""

import dmlex_ld
from tests.samples import saved

D = "http://localhost:8000/words"
GUID = "3f2c9a10-7b4d-4e55-9c21-0a6d8e1b7f42"


def entry(headword, *meanings, **members):
    senses = [{"definitions": [{"text": text}]} for text in meanings]
    return {"headword": headword, "senses": senses, **members}


# Enough unchanged entries for a reload to be a patch.
FILLING = [entry(f"filler{n}", f"thing number {n}", id=f"filler{n}") for n in range(30)]
KETTLE = entry("kettle", "a pot for boiling water", id="kettle")
NEW_KETTLE = entry("kettle", "a metal pot for heating water", id="kettle")
SLUR = entry("zorble", "an offensive name for a neighbour", id="w1")
LADLE = entry("ladle", "a deep spoon", id="ladle")


def load(store, *entries, relations=(), **options):
    content = {"langCode": "en", "title": "Words", "entries": [*entries, *FILLING]}
    if relations:
        content["relations"] = [
            {"type": "synonym", "members": [{"ref": ref} for ref in refs]} for refs in relations
        ]
    store.folder.parent.mkdir(exist_ok=True)
    return dmlex_ld.load(store, saved(store.folder.parent, content, "words.json"), **options)


def client(store):
    return dmlex_ld.create_app(store).test_client()


def values(store, query):
    return sorted(row[0].value for row in store.query(query))


def everything(store):
    return {tuple(map(str, row)) for row in store.query("SELECT * { GRAPH ?g { ?s ?p ?o } }")}
