"""A comment stays with its meaning, through edits that change addresses and wordings together."""

import pytest

import dmlex_ld
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from dmlex_ld.store.suggestions.queue import Queue
from tests.history.editions import GUID, KETTLE, LADLE, D, client, entry, load, values
from tests.suggestions.visitors import annotation

RIVER, MONEY, OARS = "the edge of a river", "a firm that lends money", "a tier of oars"
NEW_RIVER, NEW_MONEY = "the sloping edge of a river", "a firm that keeps and lends money"
FIRST, SECOND, THIRD = (f"/entry/bank~0~{number}" for number in (1, 2, 3))


def banks(*meanings):
    return [entry("bank", text, homographNumber=str(n)) for n, text in enumerate(meanings, 1)]


def banks_with_ids(*meanings):
    made = banks(*meanings)
    for number, each in enumerate(made, 1):
        each["id"] = f"bank-{number}"
        each["senses"][0]["id"] = f"bank-{number}-1"
    return made


def with_sense_ids(*meanings):
    senses = [{"id": id, "definitions": [{"text": text}]} for id, text in meanings]
    return [entry("bank", id="b") | {"senses": senses}]


def labelled(identifier, headword, label):
    return {"id": identifier, "headword": headword, "senses": [{"labels": [label]}]}


def sense(path, meaning):
    return f"{path}/sense/0~{meaning.replace(' ', '%20')}"


def comment_on(store, path):
    visitor = dmlex_ld.create_app(store, suggestions=True).test_client()
    answer = visitor.post("/-/annotations/", json=annotation("a remark", D + path))
    assert answer.status_code == 201
    return answer.json["id"].rpartition("/")[2]


def accept(store, identifier):
    Queue(SuggestionsDatabase(store.folder)).decide([identifier], "pending", "accepted", "reviewer")
    store.publish_comments()


def targets(store):
    return [iri.removeprefix(D) for iri in values(store, "SELECT ?t { [] oa:hasTarget ?t }")]


SHAPE = entry("form", "the shape of a thing")
TYPE = entry("forme", "the shape of a thing")
CASES = {
    "renumbered, then reworded": (
        FIRST,
        [banks(RIVER, MONEY), banks(OARS, RIVER, MONEY), banks(OARS, "land by water", MONEY)],
        [SECOND],
    ),
    "reworded, then renumbered": (
        SECOND,
        [banks(RIVER, MONEY), banks(RIVER, "where cash is kept"), banks("where cash is kept")],
        [FIRST],
    ),
    "both at once": (FIRST, [banks(RIVER, MONEY), banks(OARS, NEW_RIVER, MONEY)], [SECOND]),
    "a sense, with both at once": (
        sense(SECOND, MONEY),
        [banks(RIVER, MONEY), banks(OARS, RIVER, NEW_MONEY)],
        [sense(THIRD, NEW_MONEY)],
    ),
    "deleted, and the other then reworded": (
        FIRST,
        [banks(RIVER, MONEY), banks(MONEY), banks(NEW_MONEY)],
        [],
    ),
    "deleted, and the other reworded at once": (FIRST, [banks(RIVER, MONEY), banks(NEW_MONEY)], []),
    "the sense of a deleted one": (sense(FIRST, RIVER), [banks(RIVER, MONEY), banks(MONEY)], []),
    "deleted, and its number used again": (
        SECOND,
        [banks(RIVER, MONEY), banks(RIVER), banks(RIVER, OARS)],
        [],
    ),
    "deleted, and back under another number": (
        FIRST,
        [banks(RIVER, MONEY), banks(MONEY), banks(MONEY, RIVER)],
        [SECOND],
    ),
    "respelt, and its spelling used again": (
        "/entry/form~0~0",
        [[SHAPE], [TYPE], [TYPE, entry("form", "a long bench")]],
        ["/entry/forme~0~0"],
    ),
    "withdrawn, and back in other words": (
        "/entry/form~0~0",
        [[SHAPE], [], [entry("form", "an outline")]],
        ["/entry/form~0~0"],
    ),
    "its id counted again": (
        "/id/r1",
        [[KETTLE | {"id": "r1"}], [LADLE | {"id": "r1"}, KETTLE | {"id": "r2"}]],
        ["/id/r2"],
    ),
    "deleted, and the last row takes its id": (
        "/id/r1",
        [[KETTLE | {"id": "r1"}, LADLE | {"id": "r2"}], [LADLE | {"id": "r1"}]],
        [],
    ),
    "given the id of another, which is left with none": (
        "/entry/form~0~0",
        [[SHAPE, KETTLE], [SHAPE | {"id": "kettle"}, entry("kettle", "a pot for boiling water")]],
        ["/id/kettle"],
    ),
    "respelt while another takes its spelling, and neither has any text": (
        "/id/w1",
        [
            [labelled("w1", "tama", "sea"), labelled("w2", "tam", "fat")],
            [labelled("w1", "tamaa", "sea"), labelled("w2", "tama", "fat")],
        ],
        ["/id/w1"],
    ),
    "respelt as its double, which is deleted": (
        "/id/w1",
        [[TYPE | {"id": "w1"}, SHAPE | {"id": "w2"}], [SHAPE | {"id": "w1"}]],
        ["/id/w1"],
    ),
    "its id renumbered with it": (
        "/id/bank-1",
        [banks_with_ids(RIVER, MONEY), banks_with_ids(OARS, NEW_RIVER, MONEY)],
        ["/id/bank-2"],
    ),
    "deleted, and its numbered id passed on": (
        "/id/bank-1",
        [banks_with_ids(RIVER, MONEY), banks_with_ids(MONEY), banks_with_ids(NEW_MONEY)],
        [],
    ),
    "a sense, whose id is renumbered with its entry": (
        "/id/bank-2-1",
        [banks_with_ids(RIVER, MONEY), banks_with_ids(MONEY, RIVER)],
        ["/id/bank-1-1"],
    ),
    "a firm id, reworded beside a newcomer that is like its former self": (
        "/id/s1",
        [with_sense_ids(("s1", RIVER)), with_sense_ids(("s1", "a shore"), ("s2", NEW_RIVER))],
        ["/id/s1"],
    ),
    "a sense whose id changes around its UUID": (
        f"/id/edge_{GUID}",
        [
            with_sense_ids((f"edge_{GUID}", RIVER), ("s2", MONEY)),
            with_sense_ids((f"shore_{GUID}", "land by water"), ("s2", MONEY)),
        ],
        [f"/id/shore_{GUID}"],
    ),
    "given by its OntoLex view": (
        "/id/s1/lexicalSense",
        [with_sense_ids(("s1", RIVER))],
        ["/id/s1"],
    ),
    "deleted, and its id used again": (
        "/id/kettle",
        [[KETTLE], [], [entry("pan", "a shallow pot", id="kettle")]],
        [],
    ),
}


@pytest.mark.parametrize("is_accepted_first", [True, False])
@pytest.mark.parametrize("case", CASES)
def test_a_comment_stays_with_its_meaning(tmp_path, case, is_accepted_first):
    path, (first, *later), expected = CASES[case]
    store = dmlex_ld.open_store(tmp_path / "store")
    load(store, *first)
    identifier = comment_on(store, path)
    if is_accepted_first:
        accept(store, identifier)
    for edition in later:
        load(store, *edition, force=True)
    if is_accepted_first:
        store.rebuild()
    else:
        accept(store, identifier)
    assert targets(store) == expected


ROLLBACKS = {
    "renumbered": (banks(RIVER, MONEY), banks(OARS, RIVER, MONEY), SECOND, [FIRST]),
    "reworded": (banks(RIVER), banks(NEW_RIVER), sense(FIRST, NEW_RIVER), [sense(FIRST, RIVER)]),
    "respelt": ([SHAPE], [TYPE], "/entry/forme~0~0", ["/entry/form~0~0"]),
    "its id counted again": (
        [KETTLE | {"id": "r1"}, LADLE | {"id": "r2"}],
        [LADLE | {"id": "r1"}],
        "/id/r1",
        ["/id/r2"],
    ),
    "new, with the number of another": (banks(RIVER), banks(OARS, RIVER), FIRST, []),
    "unchanged": ([KETTLE], [KETTLE, LADLE], "/id/kettle", ["/id/kettle"]),
}


@pytest.mark.parametrize("is_accepted_first", [True, False])
@pytest.mark.parametrize("case", ROLLBACKS)
def test_a_comment_that_is_newer_than_a_load_follows_its_rollback(store, case, is_accepted_first):
    earlier, undone, path, expected = ROLLBACKS[case]
    load(store, *earlier)
    load(store, *undone, force=True)
    identifier = comment_on(store, path)
    if is_accepted_first:
        accept(store, identifier)
    store.rollback()
    accept(store, identifier)
    assert targets(store) == expected
    load(store, *undone, force=True)
    assert targets(store) == [path]


def test_comments_return_with_a_removed_dataset_and_not_with_another_of_its_name(store):
    load(store, SHAPE, KETTLE)
    for path in ("/entry/form~0~0", "/id/kettle"):
        accept(store, comment_on(store, path))
    load(store, TYPE, KETTLE)
    store.remove("words")
    load(store, entry("table", "a flat top on legs", id="kettle"))
    assert targets(store) == []
    store.remove("words")
    load(store, TYPE, KETTLE)
    assert targets(store) == ["/entry/forme~0~0", "/id/kettle"]


def test_the_sense_of_a_deleted_homograph_does_not_redirect_to_the_one_that_moved_up(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    load(store, *banks(RIVER, MONEY))
    load(store, *banks(MONEY))
    assert client(store).get(f"/words{sense(FIRST, RIVER)}").status_code == 410
    assert client(store).get(f"/words{sense(SECOND, MONEY)}").location.endswith(sense(FIRST, MONEY))
