"""An address goes on meaning the same word, whatever ordinary edits its source has."""

import csv
import io
import random
import re
from copy import deepcopy
from itertools import count
from pathlib import Path

import pytest
from lxml import etree

import dmlex_ld
from dmlex_ld.model.likeness import Placed
from tests.samples import codes_of, saved, shared
from tests.serving import run

CASES = Path(__file__).parents[1] / "cases" / "reload"


def load(store, source, **options):
    return dmlex_ld.load(
        store, dmlex_ld.read(source, lang="qaa"), name="d", history=True, **options
    )


def subjects(store):
    """Return each entry and sense by its path."""
    index = dmlex_ld.open_store(store).generation().indexes["d"]
    parts = [index.part(number) for (number,) in index.rows("SELECT number FROM entries")]
    return {s.path: s for part in parts for s in Placed(part.node, part.path).with_senses}


def page(store, path):
    client = dmlex_ld.create_app(store).test_client()
    return client.get(f"/d{path}", follow_redirects=True, headers={"Accept": "text/html"})


def test_a_link_from_another_entry_has_no_part_in_an_address(tmp_path):
    load(tmp_path / "s", CASES / "see-also-v1.csv")
    before = list(subjects(tmp_path / "s"))
    loaded = load(tmp_path / "s", CASES / "see-also-v2.csv")
    assert list(subjects(tmp_path / "s")) == before
    assert loaded.changes["d"].startswith('2 entries edited ("bata", "kuku")')
    assert "chicken" in page(tmp_path / "s", "/entry/kuku~noun~0").text


@pytest.mark.parametrize("ending", ["json", "xml", "ttl"])
def test_a_converted_file_gives_the_addresses_and_links_of_its_source(tmp_path, ending):
    dmlex_ld.write(dmlex_ld.read(CASES / "see-also-v1.csv", lang="qaa"), tmp_path / f"d.{ending}")
    dmlex_ld.load(tmp_path / "s", tmp_path / f"d.{ending}", strict=False)
    assert "/d/entry/kuku~noun~0" in page(tmp_path / "s", "/entry/bata~noun~0").text


def test_a_corrected_sense_is_found_at_its_address(tmp_path):
    load(tmp_path / "s", CASES / "sense-typo-v1.csv")
    (path,) = (
        path for path, each in subjects(tmp_path / "s").items() if each.meaning == "aeroplain"
    )
    load(tmp_path / "s", CASES / "sense-typo-v2.csv")
    assert subjects(tmp_path / "s")[present_path(tmp_path / "s", path)].meaning == "aeroplane"


def test_a_repeated_id_is_warned_of_and_decides_no_address(tmp_path):
    found = []
    for version in ("v1", "v2"):
        loaded = load(tmp_path / version, CASES / f"repeated-id-{version}.csv")
        assert "repeated-id" in codes_of(loaded.findings)
        found.append({path: each.headword for path, each in subjects(tmp_path / version).items()})
    assert found[0] == found[1]


def test_an_id_does_not_pass_to_another_word(tmp_path):
    load(tmp_path / "s", CASES / "ids-v1.csv")
    with pytest.raises(dmlex_ld.InvalidDataError, match=r'"kemi" to "nipa".*--map ignore=ID'):
        load(tmp_path / "s", CASES / "ids-v2.csv")
    assert "kemi" in page(tmp_path / "s", "/id/2").text
    loaded = load(tmp_path / "s", CASES / "ids-v2.csv", force=True)
    assert loaded.changes["d"] == '1 entry added ("nipa"), 1 entry removed ("kemi")'


def test_ignoring_the_row_numbers_keeps_their_addresses_working(tmp_path):
    load(tmp_path / "s", CASES / "ids-v1.csv")
    done = run(
        "load", CASES / "ids-v2.csv", "--name=d", "--map=ignore=ID", "--store", tmp_path / "s"
    )
    assert done.returncode == 0, done.stderr
    assert "tavu" in page(tmp_path / "s", "/id/3").text
    assert page(tmp_path / "s", "/id/2").status_code == 410


def test_sorting_a_real_sheet_moves_no_address(tmp_path):
    header, *rows = csv.reader(io.StringIO(shared("data/sheets/tukita.csv").read_text("utf-8")))
    found = []
    for number, order in enumerate((rows, sorted(rows, key=lambda row: row[2], reverse=True))):
        load(tmp_path / str(number), saved(tmp_path, as_csv([header, *order]), "d.csv"))
        found.append(
            {p: (s.headword, s.meaning) for p, s in subjects(tmp_path / str(number)).items()}
        )
    assert found[0].keys() == found[1].keys()
    assert all(found[0][path][0] == found[1][path][0] for path in found[0])


def test_hundreds_of_edited_homographs_keep_their_meanings(tmp_path):
    def words(ending, numbers):
        records = (f"\\lx aba\n\\de thing{n}x of kind k{n}y {ending}\n" for n in numbers)
        return saved(tmp_path, "\n".join(records), "d.sfm")

    load(tmp_path / "s", words("here", range(300)))
    before = subjects(tmp_path / "s")
    load(tmp_path / "s", words("there", reversed(range(300))))
    after, client = subjects(tmp_path / "s"), dmlex_ld.create_app(tmp_path / "s").test_client()
    for path in list(before)[::25]:
        heir = after[present_path(tmp_path / "s", path, client)]
        assert heir.meaning == before[path].meaning.replace("here", "there")


def present_path(store, path, client=None):
    """Follow an IRI's permanent redirects. Return None if it is gone."""
    client = client or dmlex_ld.create_app(store).test_client()
    answer = client.get(f"/d{path}", headers={"Accept": "text/turtle"})
    if answer.status_code == 301:
        return present_path(store, answer.location.partition("/d")[2], client)
    return None if answer.status_code in (404, 410) else path


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


class Sheet:
    """A source as a list of records. Each says where its headword, gloss and link are."""

    name, headword, gloss = "d.csv", 3, 2

    def __init__(self):
        text = shared("data/sheets/tukita.csv").read_text("utf-8")
        self.header, *rows = ([*row, ""] for row in csv.reader(io.StringIO(text)))
        self.header[-1] = "See also"
        self.records = list({row[3]: row for row in rows[:70] if row[3].isalpha()}.values())

    def text(self):
        return as_csv([self.header, *self.records])

    def get(self, record, field):
        return record[getattr(self, field)]

    def put(self, record, field, text):
        record[getattr(self, field)] = text

    def link(self, record, target):
        record[-1] = target[3] if target else ""

    def renew(self, record, number):
        record[0] = str(9000 + number)


class Toolbox:
    name = "d.sfm"
    markers = {"headword": "lx", "gloss": "dn"}  # noqa: RUF012

    def __init__(self):
        records = re.split(r"(?m)^(?=\\lx )", shared("data/toolbox/teanu.sfm").read_text("utf-8"))
        self.records = [[each] for each in records[1:90] if re.search(r"\\dn \w", each)]

    def text(self):
        return "".join(each[0].rstrip() + "\n\n" for each in self.records)

    def _field(self, record, field):
        return re.search(rf"(?m)^\\{self.markers[field]} (.+)", record[0])

    def get(self, record, field):
        return self._field(record, field)[1]

    def put(self, record, field, text):
        start, end = self._field(record, field).span(1)
        record[0] = record[0][:start] + text + record[0][end:]

    def link(self, record, target):
        record[0] = re.sub(r"(?m)^\\cf .*\n", "", record[0]).rstrip() + "\n"
        record[0] += f"\\cf {self.get(target, 'headword')}\n" if target else ""

    def renew(self, record, number):
        pass

    def renumber(self):
        swapped = {"1": "2", "2": "1"}
        for each in self.records:
            each[0] = re.sub(r"(?m)(?<=^\\hm )[12]$", lambda found: swapped[found[0]], each[0])


class Xml:
    def __init__(self):
        self.tree = etree.parse(str(shared(self.source)))
        entries = self.tree.findall(".//{*}entry")
        self.parent = entries[0].getparent()
        self.records = [e for e in entries[:200] if e.findtext(self.paths["gloss"])][:60]

    def text(self):
        self.parent[:] = self.records
        return etree.tostring(self.tree, encoding="unicode")

    def get(self, record, field):
        return record.findtext(self.paths[field])

    def put(self, record, field, text):
        record.find(self.paths[field]).text = text

    def link(self, record, target):
        record[:] = [child for child in record if child.get("type") != "see"]
        if target is not None:
            record.append(etree.fromstring(self.reference(target)))

    def renew(self, record, number):
        for element in record.iter("{*}*"):
            for name in [name for name in element.attrib if name.endswith("id")]:
                del element.attrib[name]


class Lift(Xml):
    name, source = "d.lift", "data/lift/Resembli.lift"
    paths = {"headword": "lexical-unit/form/text", "gloss": "sense/gloss/text"}  # noqa: RUF012

    def reference(self, target):
        return etree.tostring(etree.Element("relation", type="see", ref=target.get("id", "")))


class Tei(Xml):
    name, source = "d.tei", "data/tei/freedict-wol-fra.tei"
    paths = {"headword": "{*}form/{*}orth", "gloss": ".//{*}quote"}  # noqa: RUF012

    def reference(self, target):
        word = self.get(target, "headword")
        return f'<xr xmlns="http://www.tei-c.org/ns/1.0" type="see"><ref>{word}</ref></xr>'


def edit(source, choose, numbers):
    """Make a run of edits. Return the new spelling of each old one, and the deleted words."""
    records = source.records
    words = [source.get(each, "headword") for each in records]
    sole = [r for r, word in zip(records, words, strict=True) if words.count(word) == 1]
    picked = choose.sample([each for each in sole if "\\se " not in str(each)], 12)
    respelt = {}
    for record in picked[:3]:
        old = source.get(record, "headword")
        respelt[old] = old + old[-1]
        source.put(record, "headword", respelt[old])
    for record in picked[2:7]:  # One is respelt and reworded at once.
        source.put(record, "gloss", source.get(record, "gloss") + "s")
    for record in picked[5:9]:
        source.link(record, choose.choice([None, picked[9], picked[0]]))
    deleted = {source.get(each, "headword") for each in picked[10:]}
    records[:] = [each for each in records if not any(each is gone for gone in picked[10:])]
    for number in (next(numbers), next(numbers)):
        new = deepcopy(picked[8])
        source.renew(new, number)
        source.put(new, "headword", "".join(choose.choices("qxzvj", k=9)))
        source.put(new, "gloss", f"novelty {number}")
        records.append(new)
    getattr(source, "renumber", lambda: None)()
    choose.shuffle(records)
    return respelt, deleted


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", [Sheet, Toolbox, Lift, Tei])
def test_ordinary_edits_lose_no_address(tmp_path, kind, seed):
    source, choose, numbers, store = kind(), random.Random(seed), count(), tmp_path / "s"
    load(store, saved(tmp_path, source.text(), source.name))
    watched = {}
    for _ in range(3):
        before = subjects(store)
        watched |= {path: (s.headword, s.node.type, s.meaning) for path, s in before.items()}
        respelt, deleted = edit(source, choose, numbers)
        summary = load(store, saved(tmp_path, source.text(), source.name)).changes["d"]
        present, client = subjects(store), dmlex_ld.create_app(store).test_client()
        for path, (headword, type_, meaning) in list(watched.items()):
            heir = present.get(present_path(store, path, client))
            if re.search(r"~\d*[1-9](/|$)", path) or headword in deleted:  # DMLex's own numbers.
                assert heir is None or headword not in deleted
                del watched[path]
                continue
            assert heir, f"{path} is lost"
            assert (heir.headword, heir.node.type) == (respelt.get(headword, headword), type_)
            assert len(set(meaning.split()) - set(heir.meaning.split())) <= 1, path
            watched[path] = heir.headword, type_, heir.meaning
        told = {
            verb: int(n) for n, verb in re.findall(r"(\d+) entr\w+ (added|edited|removed)", summary)
        }
        history = dmlex_ld.open_store(store).generation().histories["d"]
        recorded = history.counts(history.revisions[-1])
        assert told == {"edited" if k == "changed" else k: n for k, n in recorded.items()}
        gone = {s.headword for s in before.values()} - {s.headword for s in present.values()}
        lost = [s for s in before.values() if s is s.entry and s.headword in gone - set(respelt)]
        assert told["added"] >= 2, summary  # A Toolbox record may hold several entries.
        assert told["removed"] == len(lost) >= 2, summary
        feed = client.get("/d/changes?format=atom").text.split("<entry")[1]
        assert all(word in feed for word in deleted)
