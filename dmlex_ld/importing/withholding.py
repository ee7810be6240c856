"""What is not for the public, whatever the format.

Each importer asks here whether a row, record, element or field is marked, and enters it in the
ledger instead of reading it. `withhold_details` then goes through what was read.
"""

import hashlib
import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from dmlex_ld.document import Content
from dmlex_ld.ledger import Withheld
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.extras import Extra, Note, Picture, extras, is_recording, set_extras
from dmlex_ld.model.spool import WITH_EXTENSIONS, walk_editing

_EMAIL = re.compile(
    r"(?:mailto:)?(?<![\w.+/-])[\w.+-]{1,64}@(?:[A-Za-z\d-]{2,63}\.){1,6}[A-Za-z]{2,12}(?![\w@])"
)
_PHONE = re.compile(r"\+\d[\d ().-]{7,}|\(\d{2,4}\) ?\d[\d -]+|\d{3}[ -]\d{3}[ -]\d{4}|0[\d -]+")
_CONTACT_IN_TEXT = re.compile(rf"{_EMAIL.pattern}|(?<![\w+])\+\d(?>[ ().-]{{0,2}}\d){{8,14}}(?!\d)")
_clauses = re.compile(r"[;,:(/.!–—]| - ").split
_LEAST_DIGITS, _LEAST_DIGITS_UNNAMED = 6, 9
_HOMES = r"(?:~|/Users|/home|/Volumes|/mnt|/root)/"
_is_local = re.compile(rf"(?i:file:|[a-z]:/)|//[\w$-]+/|{_HOMES}").match
_FOLDERS_IN_TEXT = re.compile(
    rf"(?<![^\s\"'(<=])(?:file:/*)?(?:[A-Za-z]:\\|[A-Z]:/|\\\\|{_HOMES}|(?<=file:)/+)"
    r"(?:(?!\s)(?:(?!\.\w{2,4}\s)[^\\/:*?\"<>|]){1,100}[\\/])+"
)
_is_of_sounds = re.compile(
    "sampa|pron|phone[tm]|phonol", re.IGNORECASE
).search  # SAMPA has @ for ə.
_REMARKS = {"example": "sourceElaboration", "etymon": "note"}
ALL_WITHHELD = "every entry is marked as not for the public. --include-private publishes them"
WITHOUT_HEADWORD = "without a headword"
"""Ends the name of a note on the dictionary that was meant as an entry."""


def marks_private(name: str, value: str) -> bool:
    """Tell whether a field with this name and value keeps its entry from the public."""
    role = role_of(name)
    if not role or not (answer := _answer(value)):
        return False
    words = _words()
    if any(map(_begins_private, _clauses(value))):
        return True
    if role == "audience":
        return answer not in words["everyone"] and answer not in words["yes"]
    if role == "secret":
        return answer not in words["no"] and answer not in words["everyone"]
    return answer in {"publish": words["no"], "private": words["yes"]}.get(role, ())


def _answer(value: str) -> str:
    """Return the "no" of "No - ask the elders"."""
    if _key(value) in _words()["blank"]:
        return ""
    return next(filter(None, map(_key, _clauses(value))), "")


def _begins_private(clause: str) -> bool:
    """Tell "do not publish yet", but not "internal review"."""
    words = clause.split()
    return any(says_private("".join(words[:count])) for count in (len(words), 2, 3, 4))


def says_private(text: str) -> bool:
    key = _key(text)
    return any(key in _words()[group] for group in ("private", "secret", "withheld"))


def is_yes(value: str) -> bool:
    return _answer(value) in _words()["yes"]


def is_flag(value: str) -> bool:
    return is_yes(value) or _answer(value) in _words()["no"]


def is_only_flag(value: str) -> bool:
    return is_flag(value) and _answer(value) == _key(value)


@lru_cache(maxsize=4096)
def role_of(name: str) -> str:
    """Return how a field speaks of publishing, by the names in private_marks.toml, if it does."""
    key = _key(re.sub(r"\(.*\)|^(?i:is)[ _]", "", name))
    roles = ("publish", "private", "secret", "audience", "status")
    return next((role for role in roles if key in _words()[role]), "")


@lru_cache(maxsize=4096)
def is_named_private(name: str) -> bool:
    """Tell "Private", "Internal notes" or "not-for-publication"."""
    words, key = _words(), _key(re.sub(r"\d", "", name))
    marks = [words[group] for group in ("private", "secret", "withheld", "adjectives")]
    if any(key in group for group in marks) or key in words["personal"]:
        return True
    if any(_key(each) in ("private", "confidential") for each in re.split(r"[\W_]+", name)):
        return True
    rests = {key.removeprefix(each) for each in words["remarks"]}
    rests |= {key.removesuffix(each) for each in words["remarks"]}
    return not all(map(rests.isdisjoint, marks))


def why_private(name: str, values: Sequence[str]) -> str:
    """Return why all the values of a column or marker are withheld, or "" if they are not."""
    if is_named_private(name):
        return "is named as private"
    if _is_of_sounds(name):
        return ""
    is_named = any(_key(word) in _words()["contact"] for word in re.split(r"[\W_]+", name))
    contacts = sum(_is_contact(value, is_named) for value in values)
    return "has contact details" if contacts * 2 > len(values) else ""


def _is_contact(value: str, is_named: bool) -> bool:
    digits = sum(map(str.isdigit, value))
    if is_named:
        return digits >= _LEAST_DIGITS or bool(_EMAIL.search(value))
    is_spaced = not value.isdigit()  # Or it may be an id.
    is_phone = digits >= _LEAST_DIGITS_UNNAMED and is_spaced and _PHONE.fullmatch(value)
    return bool(is_phone or _EMAIL.fullmatch(value))


def private_folder_of(name: str) -> str:
    """Return the folder named as private that a file is in, if there is one."""
    folders = reversed(PurePosixPath(name).parents)
    return next((str(each) for each in folders if is_named_private(each.name)), "")


def without_addresses(text: str) -> str:
    rest = _CONTACT_IN_TEXT.sub("", text).replace("<>", "").replace("()", "")
    return " ".join(rest.split()).strip(" ,;:")


def withhold_details(contents: Sequence[Content], withheld: Withheld) -> dict[str, str]:
    """Take e-mail addresses and phone numbers out of notes, and folders out of local paths.

    Return for each sound or picture that was renamed the path that the source gave.
    """
    details = _Details(withheld)
    for content in contents:
        if isinstance(content, Dictionary):
            details.clean(content.root)
        else:
            content.edit_remarks(details.remark)
    return {short: path for path, short in details.short_names.items()}


class _Details:
    def __init__(self, withheld: Withheld) -> None:
        self._withheld = withheld
        self.short_names: dict[str, str] = {}

    def clean(self, root: Node) -> None:
        paths: set[str] = set()
        for word in (WITH_EXTENSIONS, "soundFile", *_REMARKS.values()):
            for node in walk_editing(root, word=word):
                if not (
                    node.extensions or node.type.name in _REMARKS or "soundFile" in node.values
                ):
                    continue
                paths.update(path for path in _files_of(node) if _is_local(_with_slashes(path)))
                self._clean_remarks(node, is_root=node is root)
        self.short_names |= _short_names(paths)
        for node in walk_editing(root) if paths else ():
            self._rename_files(node)

    def remark(self, text: str, where: str, *, keeps_addresses: bool = False) -> str:
        shown = text
        may_have_address = not keeps_addresses and ("@" in text or "+" in text)
        if may_have_address and (addresses := _CONTACT_IN_TEXT.findall(text)):
            shown = without_addresses(text)
            for address in addresses:
                kind = "e-mail address" if "@" in address else "phone number"
                self._withheld.add(kind, "", address, where)
        if "/" in text or "\\" in text:
            for folders in _FOLDERS_IN_TEXT.findall(shown):
                self._withheld.add("local path", "", folders, where)
            shown = _FOLDERS_IN_TEXT.sub("", shown)
        if shown != text:
            self._withheld.texts.add(text)
        return shown

    def _clean_remarks(self, node: Node, *, is_root: bool) -> None:
        where = f"line {node.line}" if node.line else ""
        if (name := _REMARKS.get(node.type.name)) and (text := node.text(name)):
            node.values[name] = self.remark(text, where)
            if not node.values[name]:
                del node.values[name]
        if not any(sign in each.content for each in node.extensions for sign in "@+/\\"):
            return
        before, after = extras(node), list[Extra]()
        for extra in before:
            if isinstance(extra, Note) and not is_recording(extra):
                # An address in the front matter is the publisher's own.
                is_front_matter = is_root and not extra.type.endswith(WITHOUT_HEADWORD)
                keeps = is_front_matter or bool(_is_of_sounds(extra.type))
                extra = extra._replace(text=self.remark(extra.text, where, keeps_addresses=keeps))
            after += [extra] if extra[0] else []
        if after != before:
            set_extras(node, after)

    def _rename_files(self, node: Node) -> None:
        if not (paths := [path for path in _files_of(node) if path in self.short_names]):
            return
        for path in paths:
            self._withheld.add("local path", "", path, f"line {node.line}" if node.line else "")
        if node.text("soundFile") in paths:
            node.values["soundFile"] = self.short_names[node.text("soundFile")]
        renamed = [type(e)(self.short_names.get(e[0], e[0]), *e[1:]) for e in extras(node)]
        set_extras(node, renamed)


def _files_of(node: Node) -> list[str]:
    files = [node.text("soundFile")] if "soundFile" in node.values else []
    for extra in extras(node) if node.extensions else ():
        if isinstance(extra, Picture) or (isinstance(extra, Note) and is_recording(extra)):
            files.append(extra[0])
    return files


def _with_slashes(path: str) -> str:
    return re.sub(r"(?i)\\|%5C", "/", path)


def _short_names(paths: set[str]) -> dict[str, str]:
    """Files of one name in several folders are told apart by a digest."""
    names = {path: _with_slashes(path).rpartition("/")[2].removeprefix("file:") for path in paths}
    counts = Counter(names.values())
    return {
        path: name if counts[name] == 1 else f"{_digest(path)}/{name}"
        for path, name in names.items()
    }


def _digest(path: str) -> str:
    return hashlib.sha256(unquote(path).encode(errors="replace")).hexdigest()[:8]


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text[:200].casefold())
    return "".join(c for c in decomposed if unicodedata.category(c) in _IN_KEYS)


_IN_KEYS = ("Ll", "Lo", "Nd", "So")


@cache
def _words() -> dict[str, frozenset[str]]:
    tables = tomllib.loads(Path(__file__).with_name("private_marks.toml").read_text("utf-8"))
    return {
        group: frozenset(map(_key, words.split(",")))
        for table in tables.values()
        for group, words in table.items()
    }
