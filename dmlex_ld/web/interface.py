"""The language of the site's own words, through gettext."""

import gettext as gnu
import io
import re
from collections.abc import Sequence
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po
from markupsafe import escape
from werkzeug.datastructures import LanguageAccept
from werkzeug.http import parse_accept_header

from dmlex_ld.findings import UsageError, quoted
from dmlex_ld.model.languages import is_language, language_tag, primary_language

TRANSLATIONS = Path(__file__).parent / "translations"
_PLACEHOLDER = re.compile(r"%(?:%|\(\w+\)s)?")


class Interface:
    def __init__(self, language: str, files: list[Path]) -> None:
        """Of several files, a later one has the last word."""
        self.language = language
        self.locale = _locale(language)
        self.translations = gnu.NullTranslations()
        for file in files:
            later = _compiled(file)
            later.add_fallback(self.translations)
            self.translations = later
        self._group_sign = str(self.locale.number_symbols["latn"].get("group", ","))

    def grouped(self, number: int) -> str:
        return f"{number:,}".replace(",", self._group_sign)


class Interfaces:
    """Ours, and those of a theme."""

    def __init__(self, theme: Path | None) -> None:
        self._files: dict[str, list[Path]] = {"en": []}
        self._made: dict[str, Interface] = {}
        own = sorted(theme.rglob("*.po")) if theme else []
        for file in [*sorted(TRANSLATIONS.glob("*.po")), *own]:
            self._files.setdefault(_language_of(file), []).append(file)
        for file in own:  # A slip should stop the publisher, and not a visitor.
            self[_language_of(file)]
        self.names = {tag: _own_name(tag) for tag in self._files}
        self.chosen = lru_cache(maxsize=256)(self._choose)

    def __getitem__(self, language: str) -> Interface:
        if language not in self._made:
            self._made[language] = Interface(language, self._files[language])
        return self._made[language]

    def offered(self, wanted: str) -> str | None:
        tag = language_tag(wanted)
        kin = (each for each in self._files if primary_language(each) == primary_language(tag))
        return tag if tag in self._files else next(kin, None)

    def _choose(self, asked: str, accept_language: str) -> Interface:
        accepted = parse_accept_header(accept_language, LanguageAccept)
        wanted = [asked, *(tag for tag, quality in accepted if quality)]
        return self[next(filter(None, map(self.offered, wanted)), "en")]


def _locale(language: str) -> Locale:
    for tag in (language, primary_language(language)):
        try:
            return Locale.parse(tag, sep="-")
        except (UnknownLocaleError, ValueError):
            continue
    return Locale("en")


def _own_name(language: str) -> str:
    """Return "" for a language that the CLDR does not know."""
    locale = _locale(language)
    return str(locale.language_name) if locale.language == primary_language(language) else ""


def _language_of(file: Path) -> str:
    """It is `fr.po` or, as gettext's tools lay it out, `fr/LC_MESSAGES/messages.po`."""
    name = file.parents[1].name if file.parent.name == "LC_MESSAGES" else file.stem
    if not is_language(name):
        raise UsageError(f"{file} is not named after a language; one such name is fr.po")
    return language_tag(name)


def _compiled(file: Path) -> gnu.NullTranslations:
    compiled = io.BytesIO()
    try:
        content = file.read_bytes().removeprefix(b"\xef\xbb\xbf")
        catalog = read_po(io.BytesIO(content), abort_invalid=True)
        _check_placeholders(catalog, file)
        write_mo(compiled, catalog)
        compiled.seek(0)
        return gnu.GNUTranslations(compiled)
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise UsageError(f"{file} cannot be read as a gettext catalogue: {error}") from None


def _forms(text: str | Sequence[str]) -> Sequence[str]:
    return [text] if isinstance(text, str) else text


def _check_placeholders(catalog: Catalog, file: Path) -> None:
    for message in catalog:
        originals, texts = _forms(message.id), _forms(message.string or "")
        known = set(_PLACEHOLDER.findall(" ".join(originals)))
        if known and not known.issuperset(set(_PLACEHOLDER.findall(" ".join(texts))) - {"%%"}):
            raise UsageError(
                f"{file}:{message.lineno}: the translation of {quoted(originals[0])} "
                f"may have only these placeholders: {', '.join(sorted(known))}"
            )


ENGLISH = Interface("en", [])
current = ContextVar("interface", default=ENGLISH)


def gettext(text: str, **values: object) -> str:
    """Return plain text or, with values for its placeholders, HTML in which they are escaped."""
    translated = current.get().translations.gettext(text) if text else text
    return escape(translated) % values if values else translated


def ngettext(one: str, several: str, number: int, **values: object) -> str:
    interface = current.get()
    translated = interface.translations.ngettext(one, several, number)
    return escape(translated) % {"count": interface.grouped(number), **values}


def term(text: str) -> str:
    """Translate a name that is in the data, if it is one of the usual ones, such as "noun"."""
    translations = current.get().translations
    return translations.pgettext("term", text) if text else text
