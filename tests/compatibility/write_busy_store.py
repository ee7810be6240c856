"""Run under the second release: writes a store with all that it could keep, and describes it."""

import json
import sys
from pathlib import Path

import observations

import dmlex_ld
from dmlex_ld.store.suggestions.accounts import Accounts
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from dmlex_ld.store.suggestions.queue import Queue

inputs, folder = map(Path, sys.argv[1:])
store = dmlex_ld.open_store(folder)
(inputs / "sounds").mkdir()
(inputs / "sounds" / "honk.wav").write_bytes(b"RIFF honk")
(inputs / "about.md").write_text("Heard at dawn")
dmlex_ld.load(store, inputs / "fowl.xml", inputs / "pond.ttl")
described = {"about": {"publisher": "The Pond Club"}, "front_matter": inputs / "about.md"}
dmlex_ld.load(store, inputs / "calls.json", media=inputs / "sounds", history=True, **described)
dmlex_ld.load(store, inputs / "calls-revised.json", name="calls", message="No more hissing")
assert dmlex_ld.link(store, "pond", "fowl")

database = SuggestionsDatabase(folder)
Accounts(database).add("ana", "lexicologists", "a long enough password")
client = dmlex_ld.create_app(store, suggestions=True).test_client()
comment = {
    "@context": "http://www.w3.org/ns/anno.jsonld",
    "type": "Annotation",
    "bodyValue": "Also of cars",
    "target": "http://localhost:8000/calls/id/honk-noun",
}
posted = client.post("/-/annotations/", json=comment, content_type="application/ld+json")
assert Queue(database).decide([posted.location.rpartition("/")[2]], "pending", "accepted", "ana")
store.publish_comments()

answers = {}
for address, text in {
    "/calls": "The Pond Club",
    "/calls/changes": "No more hissing",
    "/calls/id/honk": "",
    "/calls/id/hiss": "",
    "/calls/id/honk-noun": "Also of cars",
    "/calls/media/honk.wav": "RIFF honk",
}.items():
    answer = client.get(address)
    assert text in answer.text, address
    answers[address] = answer.status_code, answer.location, text
print(json.dumps({"quads": observations.quads(store), "answers": answers}))
