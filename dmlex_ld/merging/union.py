"""Makes one dictionary of two of the same language. What is linked is joined, and all is kept."""

from collections import Counter
from collections.abc import Iterable

from dmlex_ld.findings import Report, counted
from dmlex_ld.importing.identifiers import Identifiers
from dmlex_ld.merging.sources import MERGED, MergeSource, note_source
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.assignment import best_pairing
from dmlex_ld.model.extras import Note, Spelling, add_extras
from dmlex_ld.model.keys import identified
from dmlex_ld.model.likeness import Placed
from dmlex_ld.model.links import LinkRecord
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.table import Table
from dmlex_ld.model.writing import words_in
from dmlex_ld.store.disk.records import record

_LEAST_FOR_ENTRIES, _LEAST_FOR_SENSES = 0.3, 0.5
_IN_ANOTHER_LANGUAGE = ("headwordTranslation", "headwordExplanation", "exampleTranslation")
_Pairs = dict[Placed, tuple[Placed, float]]
"""By the second dictionary's entry or sense, its partner in the first, and their score."""


def union(
    first: MergeSource, second: MergeSource, links: Iterable[LinkRecord], report: Report
) -> Dictionary:
    entries, senses = _partners(first, second, list(links))
    members = [pair for each in (first, second) for pair in _members(each)]
    for each in (first, second):
        _name_languages(each)
    heirs = {theirs.node: ours.node for theirs, (ours, _) in (entries | senses).items()}
    scores = {ours.node: score for ours, score in (entries | senses).values()}
    for source in (first, second):
        for node in {each.node for each in source.subjects.values()} - heirs.keys():
            names = (first.name, second.name) if node in scores else (source.name,)
            note_source(node, *names, score=scores.get(node))
    root = first.dictionary.root
    taken = Table[bool]()
    for node in (each for entry in first.dictionary.entries for each in identified(entry)):
        taken[node.text("id")] = True
    for node in (each for entry in second.dictionary.entries for each in identified(entry)):
        while node.text("id") in taken:
            node.values["id"] = f"{second.name}-{node.text('id')}"
        taken[node.text("id")] = True
    for entry in second.dictionary.entries:
        if entry in heirs:
            _join(heirs[entry], entry, heirs)
        else:
            root.add(entry)
    ids = Identifiers(first.dictionary.entries, taken)
    ids.tell_apart()
    for member, target in members:
        target = heirs.get(target, target)
        member.values["ref"] = ids.id_of(target) if target in ids.entry_of else target.text("id")
    _join_the_rest(root, second)
    joined = f"{counted(len(entries), 'entry', 'entries')} and {counted(len(senses), 'sense')}"
    report.add(
        MERGED, f"{joined} were joined. The result has {len(first.dictionary.entries):,} entries"
    )
    return first.dictionary


def _partners(
    first: MergeSource, second: MergeSource, links: list[LinkRecord]
) -> tuple[_Pairs, _Pairs]:
    of_entries: Counter[tuple[Placed, Placed]] = Counter()
    scores: dict[tuple[Placed, Placed], float] = {}
    for link in links:
        ours, theirs = first.subjects.get(link.source.iri), second.subjects.get(link.target.iri)
        if ours and theirs and ours.node.type is theirs.node.type:
            score = scores[ours, theirs] = 1 if link.date else link.score
            # Senses that mean the same may belong to two words.
            if ours is ours.entry or words_in(ours.headword) == words_in(theirs.headword):
                of_entries[ours.entry, theirs.entry] += round(100 * score)
    entries = _one_to_one(
        {k: n / 100 for k, n in of_entries.items() if n >= 100 * _LEAST_FOR_ENTRIES}
    )
    entries = {t: (o, scores.get((o, t), min(gain, 1))) for t, (o, gain) in entries.items()}
    senses = {
        (ours, theirs): score
        for (ours, theirs), score in scores.items()
        if ours is not ours.entry and score >= _LEAST_FOR_SENSES
        if theirs.entry in entries and entries[theirs.entry][0] is ours.entry
    }
    return entries, _one_to_one(senses)


def _one_to_one(scores: dict[tuple[Placed, Placed], float]) -> _Pairs:
    subjects = list(dict.fromkeys(each for pair in scores for each in pair))
    numbers = {each: number for number, each in enumerate(subjects)}
    gains = {(numbers[ours], numbers[theirs]): score for (ours, theirs), score in scores.items()}
    return {subjects[c]: (subjects[r], gains[r, c]) for r, c in best_pairing(gains)}


def _members(source: MergeSource) -> list[tuple[Node, Node]]:
    """Return each member with its object, whose address or id the merge may change."""
    root = source.dictionary.root
    resolver = Resolver(root)
    members = (member for relation in root.all("relation") for member in relation.all("member"))
    return [(each, found.node) for each in members if (found := resolver.resolve(each.text("ref")))]


def _name_languages(source: MergeSource) -> None:
    """A dictionary with one translation language need not name it, but the result may have two."""
    for entry in source.dictionary.entries:
        for node in entry.family():
            if node.type.name in _IN_ANOTHER_LANGUAGE:
                node.values["langCode"] = source.language_of(node)


def _join(ours: Node, theirs: Node, heirs: dict[Node, Node]) -> None:
    for name, value in theirs.values.items():
        if name == "id" or (name == "homographNumber" and name not in ours.values):
            continue
        if ours.values.setdefault(name, value) != value and name != "homographNumber":
            add_extras(ours, Spelling(str(value)) if name == "headword" else Note(str(value), name))
    ours.extensions = tuple(dict.fromkeys(ours.extensions + theirs.extensions))
    for type_name, children in theirs.children.items():
        same = {_identity(each): each for each in ours.all(type_name) if type_name != "sense"}
        for child in children:
            if twin := heirs.get(child) or same.get(_identity(child)):
                _join(twin, child, heirs)
            else:
                ours.add(child)


def _identity(node: Node) -> object:
    """Two children that have the same are one."""
    naming = [node.text(name) for name in ("text", "tag", "langCode", "type", "role", "uri")]
    if node.type.name == "etymon":
        return record(node)
    if node.type.name == "pronunciation":
        return tuple(each.text("text") for each in node.all("transcription")) or record(node)
    return tuple(naming) if any(naming) else record(node)


def _join_the_rest(root: Node, second: MergeSource) -> None:
    theirs = second.dictionary.root
    types = {each.text("type"): _shape(each) for each in root.all("relationType")}
    clashing = {
        t.text("type")
        for t in theirs.all("relationType")
        if types.get(t.text("type"), _shape(t)) != _shape(t)
    }
    for node in (*theirs.all("relationType"), *theirs.all("relation")):
        if node.text("type") in clashing:
            node.values["type"] = f"{node.text('type')} ({second.name})"
    relations = {record(each): each for each in (*root.all("relation"), *theirs.all("relation"))}
    root.replace("relation", list(relations.values()))
    rest = Node(theirs.type)
    rest.extensions = theirs.extensions
    rest.children = {k: v for k, v in theirs.children.items() if k not in ("entry", "relation")}
    _join(root, rest, {})


def _shape(relation_type: Node) -> set[str]:
    return {each.text("role") for each in relation_type.all("memberType")}
