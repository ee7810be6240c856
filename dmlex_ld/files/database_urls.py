"""PostgreSQL URLs, which may hold a password and so are never shown as they are."""

import re

from dmlex_ld.findings import UsageError

_SCHEME = re.compile(r"postgres(?:ql)?(?:\+\w+)?://", re.IGNORECASE)
_PASSWORD_PARAMETER = re.compile(r"[?&]\w*password=.*", re.IGNORECASE | re.DOTALL)


def is_url(name: str) -> bool:
    return bool(_SCHEME.match(name))


def shown(name: str) -> str:
    """Return a URL without its user, password and parameters, and any other name as it is."""
    if not is_url(name):
        return name
    rest = _PASSWORD_PARAMETER.sub("", name.partition("://")[2])
    return "postgresql://" + rest.rpartition("@")[2].partition("?")[0]


def without_passwords(message: str) -> str:
    """A password may have spaces, so all that follows a URL's start counts as part of it."""
    url = _SCHEME.search(message)
    return message[: url.start()] + shown(message[url.start() :]) if url else message


def for_driver(url: str) -> str:
    """Refuse a URL in which the driver would take part of a password for a host, and echo it."""
    rest = url.partition("://")[2]
    login = rest.rpartition("@")[0]
    if "@" in login or "/" in login or _PASSWORD_PARAMETER.search(login):
        raise UsageError(f"{shown(url)}: in a user name or password, write @ as %40 and / as %2F")
    return f"postgresql://{rest}"
