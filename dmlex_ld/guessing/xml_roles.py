"""Gives each field of unknown XML a pointer, by its name and its values."""

import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from dmlex_ld.guessing import xml_survey
from dmlex_ld.guessing.languages import are_akin
from dmlex_ld.guessing.names import kind_named, language_named, words_of
from dmlex_ld.guessing.values import Verdict, weighed
from dmlex_ld.guessing.xml_entry import (
    ASIDES,
    LINKS,
    MEANINGS,
    OF_MEANINGS,
    Guess,
    Plan,
    header_paths,
    language_in,
    language_of,
    likely_entry,
    likely_headword,
    namer_of,
    own_value,
    stated_languages,
    value_of,
)
from dmlex_ld.guessing.xml_survey import Field
from dmlex_ld.importing.pointers import Pointer

_ATTRIBUTES = ("lang", "language", "langcode", "languagecode", "lng", "locale", "langue", "sprache")
_MOST_LANGUAGES = 50
_WORDED = (*MEANINGS, "example", "variant", "inflection", "indicator", "label", "pronunciation")
_OF_ATTRIBUTES = (*MEANINGS, "pronunciation", "label", "example", "inflection", "homograph")
_TARGETS = ("@target", "@idref", "@ref", "@refid", "@href", "@to", "@cel", "@src")
# Editors and parsers write these for their own use.
_TECHNICAL = ("space", "schemaLocation", "noNamespaceSchemaLocation", "subentryID", "linkable")
_HEADERS = ("header", "head", "meta", "metadata", "info")
_NAMED_STEP = re.compile(r"(.+)\[@(name|type)=").match


@dataclass(slots=True)
class Role:
    kind: str
    doubt: str = ""
    options: dict[str, str] = dataclasses.field(default_factory=dict)
    value: Field | None = None
    """The field below it that has its text, if it has none itself."""


class Roles:
    def __init__(self, entry: Field, headword: Field) -> None:
        self.of: dict[Field, Role] = {}
        self.entry = entry
        self.headword = headword
        self.taken = {headword, *headword.above(entry)}
        names = {kind_named(each.name) for each in (headword, *headword.above(entry.parent))}
        is_named = names & {"headword", "word"} or language_named(headword.name)
        doubt = "" if is_named else "it is the likeliest word that nearly every entry has"
        self.add(headword, Role("headword", doubt))

    def add(self, field: Field, role: Role) -> None:
        self.taken |= {field, role.value or field}
        if field.is_value_of_parent and field.parent and field.parent is not self.entry:
            field, role.value = field.parent, field
        self.of[field] = role

    def is_free(self, field: Field) -> bool:
        return field not in self.taken and self.around(field) != "etymology"

    def around(self, field: Field) -> str:
        """Return the kind of the nearest part that it stands in."""
        kinds = (self.of[each].kind for each in field.above(self.entry) if each in self.of)
        return next((kind for kind in kinds if kind != "prose"), "").replace("entry", "")

    def is_in_text(self, field: Field) -> bool:
        """Whether a pointer would cut it out of a text other than a sense's running text."""
        for each in (field, *field.above(self.entry)):
            holder = self.of.get(each.parent) if each.parent else None
            if each.parent is self.entry or (holder and holder.kind in ("entry", "sense", "prose")):
                return False
            if each.is_inline:
                return True
        return False

    def has(self, kind: str) -> bool:
        return any(role.kind == kind for role in self.of.values())


def of_headwords(headword: Field, entry: Field) -> str:
    for each in (headword, *headword.above(entry.parent)):
        if attribute := _language_attribute(each):
            return language_in(attribute)
    return language_named(headword.name)


def with_languages(
    roles: dict[Field, Role], headword: Field, settings: dict[str, str]
) -> dict[Field, Role]:
    for field, role in roles.items():
        if role.options.get("lang") == OF_MEANINGS:
            role.options["lang"] = settings.get("target_language", OF_MEANINGS)
        elif role.kind in ("definition", "sense") and "lang" not in role.options:
            find_language(role.value or field, role, headword, settings)
    return {f: role for f, role in roles.items() if role.options.get("lang") != OF_MEANINGS}


def find_language(field: Field, role: Role, headword: Field, settings: dict[str, str]) -> None:
    """A definition is in the language of the headwords, unless its text shows otherwise."""
    around = (each for each in field.above() if each not in list(headword.above()))
    if not field.has_text or any(map(_language_attribute, (field, *around))):
        return
    own, language = settings.get("language", ""), field.language
    if language and own and not are_akin(language, own):
        role.options["lang"] = language
    elif field.script != headword.script:
        if language := settings.get("target_language", language):
            role.options["lang"] = language
        elif not role.doubt:
            role.doubt = "it is in another script than the headwords, so give it its lang"


def by_attribute(guess: Guess, field: Field, entry: Field) -> Iterator[Guess]:
    """Yield a pointer for each value of an attribute such as language="French"."""
    pointer = guess.pointer
    attribute = _language_attribute(field)
    if attribute is None and field.parent and field.parent is not entry:
        attribute = _language_attribute(field.parent)
    is_open = pointer.kind in MEANINGS and not pointer.lang and not field.is_attribute
    if not (is_open and attribute and _needs_pointers(attribute)):
        yield guess
        return
    step = attribute.step if attribute.parent is field else f"../{attribute.step}"
    for value in attribute.values:
        path = f"{pointer.path}[{step}='{value}']"
        yield replace(guess, pointer=replace(pointer, path=path, lang=language_of(value)))
    if attribute.parent and attribute.with_text < attribute.parent.count:
        yield replace(guess, pointer=replace(pointer, path=f"{pointer.path}[not(string({step}))]"))


def _needs_pointers(attribute: Field) -> bool:
    values = attribute.values
    if len(values) > _MOST_LANGUAGES or any("'" in value for value in values):
        return False
    return attribute.name != "lang" or any(len(each) > 3 and each.isalpha() for each in values)


def _language_attribute(field: Field) -> Field | None:
    attributes = (each for each in field.children.values() if each.is_attribute and each.values)
    return next((each for each in attributes if "".join(words_of(each.name)) in _ATTRIBUTES), None)


def role_by_name(roles: Roles, field: Field) -> Role | None:
    kind, around = kind_named(field.name), roles.around(field)
    if field.is_attribute:
        is_of_entry = around in ("", "headword", "sense") and kind in _OF_ATTRIBUTES
        is_plain = (kind == "pos" or is_of_entry) and not roles.is_in_text(field)
        return _text_role(roles, field, kind) if is_plain else None
    if around in MEANINGS and _is_caption_of_meaning(field):
        return Role("ignore")
    if kind == "tilde" and not field.values:
        return Role(kind)
    if kind == "prose" and field.is_inline:
        return None if roles.is_in_text(field) else Role(kind)
    if kind in LINKS and (link := _link(roles, field, kind)):
        return link
    if around == "example" and kind in ("source", "translation"):
        return _text_role(roles, field, kind)
    if roles.is_in_text(field):
        return None
    if field.parent is not roles.entry and _has_caption(roles, field.parent):
        return Role("prose")
    if around == "definition" and kind == "translation":
        if value := own_value(field):
            roles.add(value, Role("definition", options={"lang": OF_MEANINGS}))
        return None
    if kind in ("", "entry") and around in ("", "sense"):
        return _subentry(roles, field)
    if kind == "sense":
        return _sense(roles, field)
    if kind == "etymology" and field.values:
        return Role(kind)
    if kind == "inflection" and _add_named_forms(roles, field):
        return None
    if kind in (*_WORDED, "pos", "homograph"):
        return _text_role(roles, field, kind)
    return None


def _is_caption_of_meaning(field: Field) -> bool:
    if not xml_survey.are_captions(field):
        return False
    return field.mostly(lambda text: kind_named(text) in (*MEANINGS, "sense"))


def _has_caption(roles: Roles, field: Field | None) -> bool:
    """If so, its parts make sense only when they are read together."""
    parts = field.children.values() if field and field not in roles.of else ()
    return any(xml_survey.are_captions(each) for each in parts)


def _add_named_forms(roles: Roles, paradigm: Field) -> bool:
    forms = [each for each in paradigm.children.values() if not each.is_attribute]
    forms = [each for each in forms if each.has_text and not each.is_inline]
    if len(forms) < 2 or any(kind_named(each.name) in ("word", "label") for each in forms):
        return False
    for each in forms:
        options = {"type": each.name}
        if each.share(lambda text: ", " in text) > 0.5:
            options["separator"] = ","
        roles.add(each, Role("inflection", options=options))
    return True


def _subentry(roles: Roles, field: Field) -> Role | None:
    """It has a word of its own, and a meaning that is therefore not the entry's."""
    parts = [each for each in field.below() if not each.is_attribute and not each.is_inline]
    if not any(kind_named(each.name) in (*MEANINGS, "sense") for each in parts):
        return None
    if not roles.taken.isdisjoint(parts):
        return None
    doubt = "it has a word and a meaning of its own, as a subentry has"
    word = own_value(field)
    if word and word.is_attribute:
        roles.of[word] = Role("headword")
        roles.taken.add(word)
        return Role("entry", doubt)
    for each in field.children.values():
        is_word = each.step == namer_of(roles.headword).step or kind_named(each.name) == "headword"
        if is_word and each in parts and (word := value_of(each, "headword")):
            roles.add(word, Role("headword"))
            return Role("entry", doubt)
    return None


def _sense(roles: Roles, field: Field) -> Role | None:
    parts = [each for each in field.children.values() if not each.is_attribute]
    if len(parts) == 1 and kind_named(parts[0].name) == "sense" and not field.has_text:
        return None  # It is the list of senses.
    if all(each.is_inline for each in parts) and kind_named(field.name) == "sense":
        is_split = any(kind_named(each.name) in ("example", "pos") for each in parts)
        if not (is_split or field.is_recursive):
            return _text_role(roles, field, "definition")
    return Role("sense")


def _link(roles: Roles, field: Field, kind: str) -> Role | None:
    value = value_of(field, kind)
    target = next((name for name in _TARGETS if name in field.children), "")
    typed = {} if kind == "link" else {"type": kind}
    options = typed | ({"target": target} if target else {})
    if not typed and "@type" in field.children:
        options["type_from"] = "@type"
    if value is None or value.length > 4:
        return Role("link", options=options) if target else None
    if not target and value.are_codes:
        ids = [each for each in roles.entry.below() if kind_named(each.name) == "id"]
        if not xml_survey.are_among(value, ids):
            return None
        options["target"] = value.path(field)
    elif not target and field.name == "ref" and not xml_survey.are_among(value, [roles.headword]):
        return None  # It refers to a book.
    if value is not field:
        roles.add(value, Role("link", options=options if value.is_attribute else typed))
        return None
    return Role("link", options=options)


def _text_role(roles: Roles, field: Field, kind: str) -> Role | None:
    value = value_of(field, kind)
    if value is None or value in roles.taken:
        return None
    role = _checked(roles, value, kind)
    if role is None or value is field:
        return role
    has_companions = sum(each.has_text for each in field.below()) > 1
    if role.kind == "example" and has_companions and value.count <= field.count:
        role.value = value
        return role
    roles.add(value, role)
    return None


def _checked(roles: Roles, field: Field, kind: str) -> Role | None:
    verdict = None if xml_survey.are_captions(field) else weighed(kind, field, roles.headword)
    if verdict != Verdict(kind):
        return verdict and Role(verdict.kind, verdict.doubt)
    if kind == "inflection":
        return Role(kind, options=_form_type(field))
    if kind in MEANINGS and (language := language_named(field.name)):
        return Role(kind, options={"lang": language})
    return Role(kind)


def _form_type(field: Field) -> dict[str, str]:
    if field.name.lower() in ("plural", "pl", "genitive"):
        return {"type": field.name}
    for name in ("@type", "@tag", "@form", "@name"):
        if name in field.children:
            return {"type_from": name}
    return {}


def role_by_values(roles: Roles, field: Field) -> Role | None:
    if not field.has_text or field in roles.taken or roles.is_in_text(field):
        return None
    if field.medium:
        return Role(field.medium)
    kind, around = kind_named(field.name), roles.around(field)
    if field.are_codes or kind in (*LINKS, *ASIDES) or field.name == "lang":
        return None
    if around == "example":
        return _beside_example(roles, field)
    if around not in ("", "sense", "headword"):
        return None
    verdict = weighed("", field, roles.headword)
    if verdict and not (verdict.kind == "pos" and roles.has("pos")):
        return Role(verdict.kind, verdict.doubt)
    if field.is_attribute or field.is_inline:
        return None
    if language := language_named(field.name):
        doubt = "its name may be that of a language" if len(field.name) < 4 else ""
        is_own = language == language_named(roles.headword.name)
        return None if is_own else Role("translation", doubt, {"lang": language})
    if field.are_closed_set:
        is_label = len(field.values) > 1 and field.share_of(roles.entry) < 0.9
        return Role("label", "it has few values, which recur") if is_label else None
    is_common = field.share_of(roles.entry) > 0.1 and field.length > 2
    if is_common and xml_survey.quote_headword(field, roles.headword, roles.entry):
        return Role("example", "most of its values have the headword in them")
    return None


def _beside_example(roles: Roles, field: Field) -> Role | None:
    if field.is_attribute or field.is_inline or field.are_closed_set:
        return None
    if language := language_named(field.name):
        return Role("translation", options={"lang": language})
    is_translated = any(
        role.kind == "translation" and each.parent is field.parent
        for each, role in roles.of.items()
    )
    if field.length > 1 and not is_translated:
        return Role("translation", "it is a second text beside an example")
    return None


def guessed_plan(root: Field) -> Plan | None:
    entry = likely_entry(root)
    headword = likely_headword(entry) if entry else None
    if entry is None or headword is None:
        return None
    settings = stated_languages(root, entry)
    if language := of_headwords(headword, entry):
        settings.setdefault("language", language)
    roles = with_languages(_roles(entry, headword), headword, settings)
    whole = Role("entry")
    if entry is not headword:
        find_language(entry, whole, headword, settings)
    guesses = [_entry_guess(entry, whole, root)]
    for sibling in _entries_of_other_names(entry, headword):
        doubt = "it has another name, but the same kind of headword"
        pointer = Pointer("entry", f"/{sibling.path()}", **whole.options)
        guesses.append(Guess(pointer, [sibling], doubt))
    for field, role in roles.items():
        for guess in _guesses(field, role, _path(field, entry, roles)):
            guesses += by_attribute(guess, field, entry)
    names = {each.name for each in root.below() if each.is_attribute}
    ignored = [name for name in _TECHNICAL if name in names]
    ignored += _naming_attributes(entry)
    basis = "guessed from names and values"
    return Plan(basis, entry, _merged(guesses), settings, header_paths(root, entry), ignored)


def _roles(entry: Field, headword: Field) -> dict[Field, Role]:
    roles = Roles(entry, headword)
    for field in entry.below():
        if roles.is_free(field):
            role = role_by_name(roles, field) or role_by_values(roles, field)
            if role:
                roles.add(field, role)
    find_meaning(roles)
    find_senses(roles)
    find_ids(roles)
    return roles.of


def _naming_attributes(entry: Field) -> list[str]:
    """Without this rule, the name of each empty column would be a note."""
    found = (_NAMED_STEP(each.step) for each in entry.below() if each.with_text < each.count)
    return sorted({f"{each[1]}/{each[2]}" for each in found if each})


def _entry_guess(entry: Field, role: Role, root: Field) -> Guess:
    """Entries may stand at several depths, such as within sections and outside them."""
    others = [each for each in root.below() if each.step == entry.step and each is not entry]
    are_alike = all(each.children.keys() & entry.children.keys() for each in others)
    is_nested = any(each.is_recursive for each in (entry, *entry.above()))
    if others and are_alike:
        places = ", ".join(each.path() for each in (entry, *others[:3]))
        doubt = f"entries stand in several places, which may differ in language: {places}"
        return Guess(Pointer("entry", entry.step, **role.options), [entry, *others], doubt)
    path = entry.step if is_nested else f"/{entry.path()}"
    return Guess(Pointer("entry", path, **role.options), [entry], role.doubt)


def _entries_of_other_names(entry: Field, headword: Field) -> Iterator[Field]:
    """Some files have <noun>, <verb> and so on side by side."""
    own_paths = {each.path(entry) for each in entry.below()}
    for sibling in entry.parent.children.values() if entry.parent else ():
        paths = {each.path(sibling) for each in sibling.below() if each.has_text}
        is_alike = headword.path(entry) in paths and len(paths & own_paths) > 1
        if is_alike and sibling is not entry and sibling.step not in _HEADERS:
            yield sibling


def _guesses(field: Field, role: Role, path: str) -> Iterator[Guess]:
    options = dict(role.options)
    if options.pop("sense", ""):
        yield Guess(Pointer("sense", path), [field], "each definition is taken for a sense")
    if role.kind == "headword" and field.is_inline and field.repeats:
        path += "[1]"  # The others are words that the running text speaks of.
    if role.value:
        options["text"] = role.value.path(field)
    yield Guess(Pointer(role.kind, path, **options), [role.value or field], role.doubt)


def _path(field: Field, entry: Field, roles: dict[Field, Role]) -> str:
    """Return the shortest path that finds nothing of another kind."""
    if field is entry:
        return "./text()[normalize-space()][1]"
    if roles[field].kind == "entry":
        return f"{entry.step}//{field.step}"
    line = [field, *field.above(entry)]
    namesakes = (each for each in (entry, *entry.below()) if each.step == field.step)
    rivals = [each for each in namesakes if not _is_same(roles.get(each), roles[field])]
    for length in range(2 if field.is_attribute else 1, len(line) + 1):
        path = "/".join(each.step for each in reversed(line[:length]))
        if not any(f"/{each.path()}".endswith(f"/{path}") for each in rivals):
            return _steps(line[:length]).lstrip("/")
    if entry.is_recursive:
        return entry.step + _steps(line)
    return f".{_steps(line)}".replace("./@", "@")


def _steps(line: list[Field]) -> str:
    """An element that nests within its like may be at any depth."""
    return "".join("/" * (1 + each.is_recursive) + each.step for each in reversed(line))


def _is_same(one: Role | None, other: Role) -> bool:
    if one is None or (one.kind, one.options) != (other.kind, other.options):
        return False
    return (one.value and one.value.step) == (other.value and other.value.step)


def _merged(guesses: list[Guess]) -> list[Guess]:
    merged: dict[Pointer, Guess] = {}
    for guess in guesses:
        if guess.pointer in merged:
            merged[guess.pointer].fields = [*merged[guess.pointer].fields, *guess.fields]
        else:
            merged[guess.pointer] = guess
    return list(merged.values())


def find_meaning(roles: Roles) -> None:
    """Where no name says so, the meaning is the commonest free text that is left."""
    running = [each for each, role in roles.of.items() if role.kind == "sense"]
    if roles.entry is not roles.headword:
        running.append(roles.entry)
    known = [*_meanings(roles), *(each for each in running if each.has_text)]
    if roles.headword.repeats and _is_by_language(roles.headword):
        known.append(roles.headword)  # Those in other languages translate the first.
    if sum(each.share_of(roles.entry) for each in known) > 0.3:
        return
    left = [each for each in roles.entry.below() if _may_be_meaning(roles, each)]
    for each in [each for each in left if _is_word_form(roles, each)]:
        doubt = "its values begin as the headword does"
        roles.add(each, Role("inflection", doubt, {"type": namer_of(each).name}))
        left.remove(each)
    if best := max(left, key=partial(_likeness_to_meaning, roles), default=None):
        is_foreign = best.script != roles.headword.script
        if best.length <= 2 + is_foreign:
            roles.add(best, Role("translation", "it could also be a definition"))
        else:
            roles.add(best, Role("definition", "it is the likeliest text that is left"))


def _is_word_form(roles: Roles, field: Field) -> bool:
    is_short = field.length <= roles.headword.length
    is_form = is_short and not namer_of(field).is_attribute
    return is_form and xml_survey.quote_headword(field, roles.headword, roles.entry)


def _may_be_meaning(roles: Roles, field: Field) -> bool:
    is_left = field.has_text and roles.is_free(field) and roles.around(field) in ("", "sense")
    return is_left and not (field.are_codes or field.are_closed_set or field.is_inline)


def _likeness_to_meaning(roles: Roles, field: Field) -> tuple[bool, float, bool, int]:
    is_aside = kind_named(field.name) in ASIDES or field.name == "lang"
    share = round(field.share_of(roles.entry), 1)
    return not is_aside, share, not field.are_sentences, field.size


def find_senses(roles: Roles) -> None:
    """A sense is what repeats around a meaning, or else a definition that repeats."""
    for meaning in _meanings(roles):
        if roles.around(meaning) == "sense" or roles.has("sense"):
            continue
        groups = [each for each in meaning.above(roles.entry) if each.repeats]
        groups = [each for each in groups if not (each in roles.taken or _is_by_language(each))]
        if groups:
            roles.add(groups[0], Role("sense", "it repeats, and has a meaning in it"))
        elif meaning.repeats and roles.of[meaning].kind == "definition":
            roles.of[meaning].options["sense"] = "own"


def find_ids(roles: Roles) -> None:
    senses = [each for each, role in roles.of.items() if role.kind == "sense"]
    for holder in (roles.entry, *senses):
        for each in holder.below():
            is_own = each.parent is holder or each.parent is roles.headword.parent
            is_once = each.count <= holder.count and each.variety == 1
            if is_own and is_once and kind_named(each.name) == "id" and each not in roles.taken:
                roles.add(each, Role("id"))
                break


def _meanings(roles: Roles) -> list[Field]:
    meanings = (each for each, role in roles.of.items() if role.kind in MEANINGS)
    return [each for each in meanings if roles.around(each) in ("", "sense", "headword")]


def _is_by_language(field: Field) -> bool:
    return "@lang" in field.children and len(field.children["@lang"].values) > 1
