"""Dataset names and base URLs, which together make IRIs."""

import hashlib
import re
import unicodedata
from pathlib import PurePath
from urllib.parse import quote, urlsplit

from dmlex_ld.findings import UsageError, quoted

DEFAULT_STORE = "dmlex-store"
DEFAULT_BASE_URL = "http://localhost:8000/"
# The site's other routes are below "/-/", which no name can start with.
RESERVED = frozenset(
    {"describe", "elexis", "healthz", "search", "sparql"}
    | {"favicon.ico", "robots.txt", "sitemap.xml"}
)
UNIVERSE, LEXICOLOGISTS, ADMINISTRATORS = GROUPS = "universe", "lexicologists", "administrators"
_MAX_LENGTH = 64
_is_name = re.compile(r"[A-Za-z0-9]([A-Za-z0-9._-]*[A-Za-z0-9_-])?").fullmatch
_EXTENSIONS = re.compile(r"(\.[a-z][a-z0-9]{0,7})??(\.(gz|xz|bz2|zip))?$")


def checked_name(name: str) -> str:
    if not _is_name(name) or len(name) > _MAX_LENGTH:
        raise UsageError(
            f"{quoted(name)} cannot be a dataset's name, which is part of its IRIs: use up to "
            f"{_MAX_LENGTH} ASCII letters, digits, hyphens, underscores and inner dots"
        )
    if name.lower() in RESERVED:
        raise UsageError(f"{quoted(name)} is a page of the site, so no dataset can have that name")
    return name


def name_from_file(file: str) -> str:
    """Return a slug of a file's name, as `Mali slovar.xml.gz` gives `mali-slovar`."""
    stem = _EXTENSIONS.sub("", PurePath(file).name.lower(), count=1)
    plain = "".join(c for c in unicodedata.normalize("NFKD", stem) if not unicodedata.combining(c))
    slug = "-".join(re.findall(r"[a-z0-9]+", plain))[: _MAX_LENGTH - 16].strip("-")
    if any(c.isalpha() and not c.isascii() for c in plain):
        # Without this, all files with names in another script would replace one another.
        digest = hashlib.sha256(plain.encode(errors="replace")).hexdigest()[:6]
        return f"{slug or 'dictionary'}-{digest}"
    return f"{slug}-dictionary" if slug in RESERVED else slug or "dictionary"


def name_of_part(name: str, part: str) -> str:
    return f"{name}-{name_from_file(f'{part}.xml')}"[:_MAX_LENGTH].rstrip("-")


def checked_base_url(url: str) -> str:
    """Return a base URL as IRIs will have it, ending in a slash."""
    from dmlex_ld.model.terms import is_iri

    encoded = quote(url, safe=":/%~@[]?#")
    parts = urlsplit(encoded) if is_iri(encoded) else None
    if not parts or parts.scheme not in ("http", "https") or not parts.netloc or {*"?#"} & {*url}:
        raise UsageError(f"{quoted(url)} is not a base URL; one is https://example.org/lexicon/")
    return encoded.rstrip("/") + "/"
