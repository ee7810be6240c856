"""Rewrites the JSON of a draft as that of 1.0."""

from collections.abc import Iterator
from typing import Any

from dmlex_ld.files.json_text import members, object_of
from dmlex_ld.files.values import as_list
from dmlex_ld.formats.dmlex import drafts
from dmlex_ld.formats.dmlex.drafts import TAG_LISTS, Changes, declarations
from dmlex_ld.model import TYPES, ObjectType
from dmlex_ld.model.schema import RESOURCE, TRANSLATIONS

_Pair = tuple[str, Any]
_BY_PLURAL = {object_type.plural: object_type for object_type in TYPES.values()}


def is_draft_resource(value: dict[str, Any]) -> bool:
    """Tell a resource that has none of the members that 1.0 gives it."""
    entry = value.get("entry")
    return _are_tags(value.get("tags")) or any(
        isinstance(item, dict) and "headword" in item for item in as_list(entry)
    )


def upgraded_object(owner: ObjectType, value: dict[str, Any], changes: Changes) -> dict[str, Any]:
    pairs: list[_Pair] = []
    for name, member in members(value):
        if owner is RESOURCE and name == "tags" and _are_tags(member):
            changes.record(name, certain=any(map(_tag_lists, member)))
            pairs += _tags(member, changes)
        else:
            pairs.append(_member(owner, name, member, value, changes))
    if owner.name == "memberType":
        pairs = [
            (n, "collocate" if n == "type" and m in drafts.MARKER_TYPES else m) for n, m in pairs
        ]
    return object_of(pairs)


def _member(
    owner: ObjectType, name: str, member: Any, siblings: dict[str, Any], changes: Changes
) -> _Pair:
    renaming = drafts.value_name(owner.name, name, member)
    if renaming and renaming.name not in siblings:
        changes.record(name, certain=renaming.certain)
        return renaming.name, member
    child = _BY_PLURAL.get(name)
    if child and (child.name in owner.child_names or child.name == owner.name == "sense"):
        return name, _children(child, member, changes)
    if renamed := drafts.child_name(owner.name, name.removesuffix("s")):
        child = TYPES[renamed]
        if renamed == "transcriptionSchemeTag":
            if not isinstance(member, str):
                return name, member
            member = {"tag": member}
        changes.record(name, certain=child.plural not in siblings)
    elif name in owner.child_names and TYPES[name].plural not in siblings:
        child = TYPES[name]
        single = isinstance(member, dict if name == "entry" else str)
        changes.record(name, certain=single and name in drafts.SINGLE_CHILDREN)
    else:
        return name, member
    return child.plural, _children(child, as_list(member), changes)


def _children(child: ObjectType, items: Any, changes: Changes) -> Any:
    if child.name in TRANSLATIONS and _is_by_language(child, items):
        changes.record(f"{child.plural} by language")
        items = [
            object_of([("langCode", language), *members(item)])
            if isinstance(item, dict) and not item.keys() & {"langCode", "language"}
            else ({"langCode": language, "text": item} if isinstance(item, str) else item)
            for language, group in members(items)
            for item in as_list(group)
        ]
    if not isinstance(items, list):
        return _child(child, items, changes)
    if items and all(isinstance(i, dict) and type(i.get("listingOrder")) is int for i in items):
        changes.record("listingOrder", certain=False)
        items = [
            object_of([pair for pair in members(item) if pair[0] != "listingOrder"])
            for item in sorted(items, key=lambda item: item["listingOrder"])
        ]
    return [_child(child, item, changes) for item in items]


def _child(child: ObjectType, item: Any, changes: Changes) -> Any:
    if isinstance(item, dict):
        return upgraded_object(child, item, changes)
    if isinstance(item, str) and item.strip() and child.name in drafts.BARE_TEXTS:
        changes.record(f"{child.name} as a string")
        return {"text": item}
    return item


def _is_by_language(child: ObjectType, items: Any) -> bool:
    return (
        isinstance(items, dict)
        and bool(items)
        and all(isinstance(group, list | dict) for group in items.values())
        and not any(TYPES[name].plural in items for name in child.child_names)
        and "text" not in items
    )


def _are_tags(items: Any) -> bool:
    return (
        isinstance(items, list)
        and bool(items)
        and all(isinstance(tag, dict) and isinstance(tag.get("value"), str | int) for tag in items)
    )


def _tags(tags: list[dict[str, Any]], changes: Changes) -> Iterator[_Pair]:
    by_kind: dict[str, list[Any]] = {}
    for tag in tags:
        rest = [p for p in members(tag) if p[0].removesuffix("s") not in ("value", *TAG_LISTS)]
        for kind, values in declarations(
            str(tag["value"]), _tag_lists(tag), changes.report
        ).items():
            by_kind.setdefault(TYPES[kind].plural, []).append(object_of([*values.items(), *rest]))
    yield from by_kind.items()


def _tag_lists(tag: dict[str, Any]) -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for name, member in members(tag):
        if (singular := name.removesuffix("s")) in TAG_LISTS:
            lists.setdefault(singular, []).extend(str(item) for item in as_list(member) if item)
    return lists
