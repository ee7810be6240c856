"""What a dictionary gains from its links to a wordnet: a wordnet of its own, or new relations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from dmlex_ld.files.xml_tree import unused_id, xml_id
from dmlex_ld.findings import Report, counted
from dmlex_ld.formats.wordnet import schema
from dmlex_ld.formats.wordnet.companion import WordnetCompanion
from dmlex_ld.formats.wordnet.model import TEXT, Item, Wordnet
from dmlex_ld.formats.wordnet.to_dmlex import WordnetRelations
from dmlex_ld.importing.identifiers import Identifiers
from dmlex_ld.merging.sources import MERGED, Credit, MergeSource, note_source
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.equivalents import only_points
from dmlex_ld.model.keys import identified
from dmlex_ld.model.labels import SYNSET, ili_in, ili_iri, synset_tag, synsets_of
from dmlex_ld.model.likeness import Placed
from dmlex_ld.model.links import LinkRecord
from dmlex_ld.model.table import Table

_UPWARDS = ("hypernym", "instance_hypernym")


class Member(NamedTuple):
    """A sense of the dictionary, in a synset of the wordnet."""

    sense: Placed
    score: float


class Synsets:
    """The wordnet's synsets that the dictionary has words for, and their relations."""

    def __init__(
        self, source: MergeSource, model: MergeSource, links: Iterable[LinkRecord]
    ) -> None:
        content = model.generation.source(model.name)
        assert isinstance(content, WordnetCompanion)
        self.wordnet, self._base = content.wordnet, model.dataset.iri
        self.items: dict[str, Item] = {}
        self.languages: dict[str, str] = {}
        for lexicon in self.wordnet.lexicons:
            for synset in lexicon.parts("Synset"):
                self.items[synset["id"]] = synset
                self.languages[synset["id"]] = lexicon["language"]
        by_iri = {self.iri_of(name): name for name in self.items}
        by_iri |= {item["ili"]: name for name, item in self.items.items() if ili_iri(item["ili"])}
        scores: dict[tuple[str, Placed], float] = {}
        self.pointing: set[Placed] = set()
        for link in links:
            sense, meant = (
                source.subjects.get(link.source.iri),
                link.target.synset or link.target.iri,
            )
            name = by_iri.get(ili_in(meant) or meant)
            if name and sense and link.source.kind == "sense":
                if only_points(sense.node):
                    self.pointing.add(sense)
                else:
                    scores[name, sense] = max(link.score, scores.get((name, sense), 0))
        self.members: dict[str, list[Member]] = defaultdict(list)
        for (name, sense), score in scores.items():
            self.members[name].append(Member(sense, score))
        self.members = dict(sorted(self.members.items()))

    def iri_of(self, name: str) -> str:
        return self.wordnet.iri_of(name, self._base)

    def relations(self) -> Iterator[tuple[str, str, str, bool]]:
        """Yield each source, type and target, and whether synsets without words were skipped."""
        for name in self.members:
            for relation in self.items[name].all("SynsetRelation"):
                kind, target = relation["relType"], relation["target"]
                if target in self.members and kind != "other":
                    yield name, kind, target, False
                elif kind in _UPWARDS:
                    yield from ((name, kind, above, True) for above in self._nearest_above(target))

    def _nearest_above(self, start: str) -> Iterator[str]:
        pending = [start]
        for name in pending:  # It grows.
            if name in self.members:
                yield name
            elif name in self.items:
                relations = self.items[name].all("SynsetRelation")
                above = (each["target"] for each in relations if each["relType"] in _UPWARDS)
                pending += [each for each in above if each not in pending]

    def antonyms(self) -> list[tuple[str, str]]:
        """A wordnet has them between senses. Here they are between those senses' synsets."""
        synset_of, pairs = {}, []
        for lexicon in self.wordnet.lexicons:
            for sense in (s for entry in lexicon.parts("LexicalEntry") for s in entry.all("Sense")):
                if sense["synset"] in self.members:
                    synset_of[sense["id"]] = sense["synset"]
                    opposed = (r for r in sense.all("SenseRelation") if r["relType"] == "antonym")
                    pairs += [(sense["synset"], each["target"]) for each in opposed]
        found = {(one, synset_of[other]) for one, other in pairs if other in synset_of}
        return sorted({(min(pair), max(pair)) for pair in found if pair[0] != pair[1]})

    def summary(self, source: MergeSource) -> str:
        placed = {member.sense for members in self.members.values() for member in members}
        said = f"{len(placed):,} of {counted(source.dataset.senses, 'sense')} are in "
        said += counted(len(self.members), "synset")
        if self.pointing:
            said += f". Left out: {len(self.pointing):,} that only point to another word"
        return said


def new_wordnet(
    source: MergeSource, synsets: Synsets, name: str, credit: Credit, report: Report
) -> WordnetCompanion:
    taken: dict[str, int] = {}
    own = cache(lambda key: unused_id(xml_id(f"{name}-{key}"), taken))
    prefixes = tuple(f"{lexicon['id']}-" for lexicon in synsets.wordnet.lexicons)

    def synset_id(theirs: str) -> str:
        return own(next((theirs.removeprefix(p) for p in prefixes if theirs.startswith(p)), theirs))

    entries: dict[tuple[str, str], Item] = {}
    senses: dict[str, dict[str, Item]] = defaultdict(dict)
    order = {subject: number for number, subject in enumerate(source.subjects.values())}
    placed = [(member, theirs) for theirs, group in synsets.members.items() for member in group]
    for (sense, score), theirs in sorted(placed, key=lambda pair: order[pair[0].sense]):
        if sense.headword in senses[theirs]:
            continue
        code = synsets.items[theirs]["partOfSpeech"].replace("s", "a") or "u"
        if (sense.headword, code) not in entries:
            lemma = Item("Lemma", {"writtenForm": sense.headword, "partOfSpeech": code})
            forms = {each.text("text") for each in sense.entry.node.all("inflectedForm")}
            others = [Item("Form", {"writtenForm": f}) for f in sorted(forms - {sense.headword})]
            identifier = unused_id(xml_id(f"{name}-{sense.headword}-{code}"), taken)
            entries[sense.headword, code] = Item(
                "LexicalEntry", {"id": identifier}, [lemma, *others]
            )
        entry = entries[sense.headword, code]
        values = {
            "id": unused_id(f"{entry['id']}-{len(entry.all('Sense')) + 1}", taken),
            "synset": synset_id(theirs),
            "dc:source": source.dataset.iri_at(sense.path),
            "confidenceScore": f"{score:g}",
        }
        examples = [Item("Example", {TEXT: e.text("text")}) for e in sense.node.all("example")]
        senses[theirs][sense.headword] = Item("Sense", values, examples)
        entry.children = [*entry.children, senses[theirs][sense.headword]]
    for one, other in synsets.antonyms():
        for first, second in product(senses[one].values(), senses[other].values()):
            for holder, target in ((first, second), (second, first)):
                relation = Item("SenseRelation", {"relType": "antonym", "target": target["id"]})
                holder.children = [relation, *holder.children]

    related: dict[str, dict[tuple[str, str], bool]] = defaultdict(dict)
    for one, kind, other, is_indirect in synsets.relations():
        related[one].setdefault((kind, other), is_indirect)
        if inverse := schema.inverse_of("SynsetRelation", kind):
            related[other].setdefault((inverse, one), is_indirect)
    parts = list(entries.values())
    for theirs, members in synsets.members.items():
        item = synsets.items[theirs]
        values = {
            "id": synset_id(theirs),
            "ili": item["ili"] if ili_iri(item["ili"]) else "",
            "members": " ".join(sense["id"] for sense in senses[theirs].values()),
            "dc:source": synsets.iri_of(theirs),
            **{key: item[key] for key in ("partOfSpeech", "lexfile") if item[key]},
        }
        texts = dict.fromkeys(
            d.text("text") for m in members for d in m.sense.node.all("definition")
        )
        children = [Item("Definition", {TEXT: text}) for text in texts]
        for each in item.all("Definition"):
            language = each["language"] or synsets.languages[theirs]
            children.append(Item("Definition", {"language": language, TEXT: each[TEXT]}))
        for (kind, other), is_indirect in related[theirs].items():
            remark = {"note": "by way of synsets that have no word here"} if is_indirect else {}
            children.append(
                Item("SynsetRelation", {"relType": kind, "target": synset_id(other), **remark})
            )
        parts.append(Item("Synset", values, children))

    required = [
        Item("Requires", {"ref": x["id"], "version": x["version"]})
        for x in synsets.wordnet.lexicons
    ]
    values = {
        "id": xml_id(name),
        "label": credit.title,
        "language": source.dictionary.language,
        "email": "",
        "license": credit.license,
        "version": "1.0",
        "dc:description": credit.description,
    }
    report.add(MERGED, f"{synsets.summary(source)}. Give the lexicon an email before you share it")
    return WordnetCompanion(Wordnet([Item("Lexicon", values, required + parts)]))


def enriched(
    source: MergeSource, model: MergeSource, synsets: Synsets, report: Report
) -> Dictionary:
    """Give the dictionary's senses their synsets, and the relations that follow among them."""
    root = source.dictionary.root
    taken = Table[bool]()
    for node in (each for entry in source.dictionary.entries for each in identified(entry)):
        taken[node.text("id")] = True
    ids = Identifiers(source.dictionary.entries, taken)
    tags = {ili: tag for tag, synset in synsets_of(root).items() for ili in synset.ilis}
    declared = {each.text("tag") for each in root.all("labelTag")}
    if all(each.text("tag") != SYNSET for each in root.all("labelTypeTag")):
        root.add(Node.of("labelTypeTag", tag=SYNSET))
    new = set()
    for name, members in synsets.members.items():
        ili = ili_iri(synsets.items[name]["ili"])
        tag = tags.get(ili or "", name)
        if tag not in declared:
            root.add(synset_tag(tag, synsets.iri_of(name), ili))
        for sense, score in members:
            if all(label.text("tag") != tag for label in sense.node.all("label")):
                sense.node.add(Node.of("label", tag=tag))
                note_source(sense.node, f"{model.name} ({tag})", score=score)
                new.add(name)
    refs = {
        name: [ids.id_of(m.sense.node) for m in group] for name, group in synsets.members.items()
    }
    relations = WordnetRelations([])
    for name in filter(new.__contains__, refs):
        relations.add_synonyms(refs[name])
    pairs = [(one, "antonym", other) for one, other in synsets.antonyms()]
    pairs += [(one, kind, other) for one, kind, other, _ in synsets.relations() if kind in _UPWARDS]
    for one, kind, other in pairs:
        if not new.isdisjoint((one, other)) and set(refs[one]).isdisjoint(refs[other]):
            item = Item(
                "SenseRelation" if kind == "antonym" else "SynsetRelation", {"relType": kind}
            )
            relations.add(item, refs[one], refs[other])
    own_types = {each.text("type") for each in (*root.all("relationType"), *root.all("relation"))}
    for node in (*relations.nodes, *relations.types.values()):
        if node.text("type") in own_types:  # The dictionary's own may have other roles.
            node.values["type"] = f"{node.text('type')} ({model.name})"
        if node.type.name == "relationType":
            node.values["description"] = f"Follows from the links to {model.dataset.title}"
        root.add(node)
    report.add(
        MERGED, f"{synsets.summary(source)}. {counted(len(relations.nodes), 'relation')} follow"
    )
    return source.dictionary
