"""Sends one request to an external store, and signs in as that asks."""

import json
import os
import re
import threading
from collections.abc import Mapping
from contextlib import suppress
from http.client import HTTPException
from typing import Any, NamedTuple

import requests
from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth

from dmlex_ld.findings import DmlexError

USER, PASSWORD = "DMLEX_LD_ENDPOINT_USER", "DMLEX_LD_ENDPOINT_PASSWORD"
TOKEN = "DMLEX_LD_ENDPOINT_TOKEN"
UPDATE_URL = "DMLEX_LD_ENDPOINT_UPDATE_URL"
# Engines agree on no status for this. SR325 is Virtuoso's limit on the size of a transaction.
_OVER_A_LIMIT = re.compile(r"timed? ?out|took too long|execution time|SR325", re.IGNORECASE)
_CONNECT_SECONDS = 10
_BYTES_PER_READ = 1 << 16
_LONGEST_CAUSE = 1000
_REFUSALS = (401, 403)
_NOT_PROSE = re.compile(r"<(head|style|script)\b.*?</\1>|<[^>]*>", re.DOTALL | re.IGNORECASE)


class EndpointError(DmlexError):
    """The external store cannot be reached, or refuses. `status` is its HTTP status, if any."""

    def __init__(self, message: str, status: int | None = None, detail: str = "") -> None:
        super().__init__(message)
        self.status = status
        self.detail = detail

    @property
    def is_over_limit(self) -> bool:
        """Whether the request was more work than the store allows for one."""
        return self.status != 400 and bool(_OVER_A_LIMIT.search(self.detail))


class Reply(NamedTuple):
    body: bytes
    media_type: str
    is_cut: bool
    """Virtuoso ends a result at a number of rows, and says so in a header alone."""
    is_virtuoso: bool


class _Bearer(AuthBase):
    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {_token()}"
        return request


class _Anonymous(AuthBase):
    """Keeps requests from looking in .netrc."""

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        return request


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.process = os.getpid()
        self.session = requests.Session()
        self.logins: dict[tuple[str | None, ...], AuthBase] = {}


_own = _PerThread()


def post(
    url: str,
    body: bytes,
    headers: Mapping[str, str],
    seconds: float,
    *,
    most_bytes: int | None = None,
    writes: bool = False,
) -> Reply:
    """Return a complete answer, or its first `most_bytes`, or raise EndpointError."""
    shown = _shown(url)
    try:
        with _signed_in(url, body, headers, seconds, writes) as response:
            if response.status_code >= 300:
                raise _refusal(shown, response)
            if "X-SQL-State" in response.headers:  # Virtuoso's 200 with what it found in time.
                raise EndpointError(f"{shown} stopped at its time limit", 504, "timed out")
            return Reply(
                _read(response, most_bytes),
                response.headers.get("Content-Type", "").partition(";")[0],
                "X-SPARQL-MaxRows" in response.headers,
                response.headers.get("Server", "").startswith("Virtuoso"),
            )
    except requests.ReadTimeout:
        raise EndpointError(f"{shown} gave no answer in {seconds} s", 504, "timed out") from None
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise EndpointError(f"{shown} broke off its answer") from None
    except (OSError, HTTPException) as error:
        raise EndpointError(f"{shown} cannot be reached: {_root_cause(error)}") from None


def _signed_in(
    url: str, body: bytes, headers: Mapping[str, str], seconds: float, writes: bool
) -> requests.Response:
    global _own
    if _own.process != os.getpid():  # A forked process must not share its parent's sockets.
        _own = _PerThread()
    if not (_token().isascii() and _token().isprintable()):
        raise EndpointError(f"${TOKEN} has a character that no token has", 401)
    key = _shown(url), os.getenv(USER), os.getenv(PASSWORD), _token()

    def send(login: AuthBase) -> requests.Response:
        return _own.session.post(
            url,
            body,
            headers=dict(headers),
            auth=login,
            timeout=(_CONNECT_SECONDS, seconds),
            stream=True,
            allow_redirects=False,  # A redirected POST would lose its body, and seem to succeed.
        )

    # QLever does not ask for its token: it only refuses.
    first = _Bearer() if writes and _token() else _Anonymous()
    response = send(_own.logins.get(key, first))
    if response.status_code in _REFUSALS and (login := _login_for(response)):
        response.close()
        _own.logins[key] = login
        return send(login)
    return response


def _login_for(refusal: requests.Response) -> AuthBase | None:
    asked = refusal.headers.get("WWW-Authenticate", "").lower()
    if USER in os.environ:
        user, password = os.environ[USER], os.getenv(PASSWORD, "")
        if "digest" in asked:
            return HTTPDigestAuth(user, password)
        if "basic" in asked or (asked and not _token()):  # GraphDB names a scheme of its own.
            return HTTPBasicAuth(user.encode(), password.encode())
    return _Bearer() if _token() else None


def _read(response: requests.Response, most_bytes: int | None) -> bytes:
    body = bytearray()
    for piece in response.iter_content(_BYTES_PER_READ):
        body += piece
        if most_bytes is not None and len(body) >= most_bytes:
            break
    return bytes(body)


def _refusal(shown: str, response: requests.Response) -> EndpointError:
    status, cause = response.status_code, _cause(response)
    advice = cause
    if status in _REFUSALS:
        advice = f"check ${USER} and ${PASSWORD}, or ${TOKEN}"
    elif response.is_redirect:
        advice = f"it has moved to {_shown(response.headers['Location'])}; give that address"
    return EndpointError(f"{shown} answered {status}: {advice}", status, cause)


def _cause(response: requests.Response) -> str:
    """Return the words of an error page, without its markup or its copy of the request."""
    text = _read(response, _BYTES_PER_READ).decode(errors="replace")
    with suppress(ValueError, AttributeError):
        fields: dict[str, Any] = json.loads(text)
        text = str(fields.get("exception") or fields.get("message") or text)
    if text.lstrip().lower().startswith(("<!doctype", "<html", "<?xml")):
        text = _NOT_PROSE.sub(" ", text)
    text = " ".join(text.partition("SPARQL query:")[0].split()) or response.reason
    if secret := _token():
        text = text.replace(secret, "…")
    if len(text) > _LONGEST_CAUSE:  # Some engines put the cause last.
        return f"{text[: _LONGEST_CAUSE // 2]} … {text[-_LONGEST_CAUSE // 2 :]}"
    return text


def _root_cause(error: BaseException) -> str:
    """The outer errors repeat the whole address, which may hold a secret."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return str(error)


def _shown(url: str) -> str:
    return re.sub(r"//[^/]*@", "//", url.partition("?")[0])


def _token() -> str:
    return os.getenv(TOKEN, "").strip()
