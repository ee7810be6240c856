"""Takes suggestions in, whether from the form or from a program."""

import ipaddress
import logging
import re
import threading

from flask import abort, current_app, request
from werkzeug.exceptions import ServiceUnavailable, TooManyRequests

from dmlex_ld.derive.vocabulary import SENSE_SEGMENT
from dmlex_ld.files.values import normalised
from dmlex_ld.findings import DmlexError
from dmlex_ld.model.terms import is_iri
from dmlex_ld.sparql.jobs import Limits
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import dataset_folder
from dmlex_ld.store.index.reader import Stored
from dmlex_ld.store.store import Store
from dmlex_ld.store.suggestions.accounts import Account, Accounts, Allowance, TooOftenError
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from dmlex_ld.store.suggestions.queue import WORD, Queue, QueueFullError, Suggestion
from dmlex_ld.store.suggestions.targets import Target, subjects_in
from dmlex_ld.web.interface import gettext
from dmlex_ld.web.site import DESK, absolute, generation, is_web_address
from dmlex_ld.web.views.around_entries import subject_glosses

_SECONDS_BETWEEN_TRIES = 60
_log = logging.getLogger(__name__)
LONGEST = {"text": 4000, "word": 200, "name": 100, "email": 254}
LARGEST_BODY = 1 << 16
_HOUR = 3600
_TIMES_MORE_FOR_AN_ACCOUNT = 10
_LONGEST_GLOSS = 300
_is_email = re.compile(r"[^\s@]+@[^\s@]+").fullmatch
_has_port = re.compile(r"([\d.]+|\[.+\]):\d+").fullmatch


class Publisher:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._is_wanted = threading.Event()
        self._tried = threading.Condition()
        self._thread: threading.Thread | None = None

    def catch_up(self, seconds: float) -> bool:
        """Tell whether the site shows all decisions within that time. A load holds them up."""
        if self._is_up_to_date():
            return True
        with self._tried:
            if not (self._thread and self._thread.is_alive()):
                self._thread = threading.Thread(target=self._work, daemon=True)
                self._thread.start()
            self._is_wanted.set()
            return self._tried.wait_for(self._is_up_to_date, seconds)

    def _is_up_to_date(self) -> bool:
        return not self._store.has_comments_to_publish()

    def _work(self) -> None:
        pause = None
        while True:
            self._is_wanted.wait(pause)
            self._is_wanted.clear()
            try:
                self._store.publish_comments()
                pause = None
            except DmlexError as error:
                _log.error("Comments were not published: %s", error)
                pause = _SECONDS_BETWEEN_TRIES
            with self._tried:
                self._tried.notify_all()


class Desk:
    def __init__(self, store: Store, limits: Limits) -> None:
        database = SuggestionsDatabase(store.folder)
        database.create()
        self.secret = database.secret()
        self.queue = Queue(database)
        self.accounts = Accounts(database)
        self.publisher = Publisher(store)
        self._limits = limits

    def receive(self, suggestion: Suggestion, sender: Account | None = None) -> Suggestion:
        """Return it once it is safe on disk, or abort with the reason why it is refused."""
        allowance = Allowance(f"suggestion from {visitor()}", self._limits.suggestion_rate, _HOUR)
        if sender:
            most = self._limits.suggestion_rate * _TIMES_MORE_FOR_AN_ACCOUNT
            allowance = Allowance(f"suggestion by {sender.name}", most, _HOUR)
        try:
            return self.queue.add(_checked(suggestion), allowance, self._limits.queue_length)
        except TooOftenError as error:
            raise too_often(error) from None
        except QueueFullError:
            message = gettext("Too many suggestions are waiting for review. Try again later.")
            raise ServiceUnavailable(message, retry_after=_HOUR) from None
        except DmlexError as error:
            _log.error("%s", error)
            raise ServiceUnavailable(gettext("This could not be saved. Try again later.")) from None


def desk() -> Desk:
    found: Desk = current_app.extensions[DESK]
    return found


def visitor() -> str:
    """Return what tells one visitor from another. With IPv6, a household has a whole network."""
    given = request.remote_addr or ""
    if with_port := _has_port(given):  # Some proxies add it.
        given = with_port[1].strip("[]")
    try:
        address = ipaddress.ip_address(given.partition("%")[0])
    except ValueError:
        return ""
    if isinstance(address, ipaddress.IPv6Address):
        return str(address.ipv4_mapped or ipaddress.ip_network((address, 64), strict=False))
    return str(address)


def too_often(error: TooOftenError) -> TooManyRequests:
    message = gettext("There have been too many attempts. Try again later.")
    return TooManyRequests(message, retry_after=error.seconds_left)


def locate(iri: str) -> tuple[Dataset, Stored, Target] | None:
    """Find the entry or sense that an IRI names, or named before a load."""
    iri = canonical_iri(iri)
    return _locate(iri) or _locate(iri.removesuffix(SENSE_SEGMENT))  # A sense's OntoLex view.


def _locate(iri: str) -> tuple[Dataset, Stored, Target] | None:
    for dataset in generation().datasets_that_may_hold(iri) if is_iri(iri) else ():
        index = generation().indexes[dataset.name]
        folder = dataset_folder(generation().folder, dataset.name)
        path = Target(dataset.path_of(iri), "").path_in(index, folder)
        entry = index.part_at(path) if path else None
        if not (path and entry and entry.node.type.name == "entry"):
            continue
        present = dataset.iri_at(path)
        for subject in subjects_in(entry):
            if dataset.iri_at(subject.path) == present:
                gloss = subject_glosses(dataset, entry)[present][:_LONGEST_GLOSS]
                return dataset, entry, Target.of(index, entry, subject, gloss)
    return None


def canonical_iri(iri: str) -> str:
    """A trial store is reached at another address than its IRIs have."""
    if iri.startswith(absolute("")):
        return generation().base_url + iri.removeprefix(absolute(""))
    return iri


def _checked(suggestion: Suggestion) -> Suggestion:
    text = "\n".join(map(normalised, suggestion.text.splitlines())).strip()
    text = re.sub(r"\n{3,}", "\n\n", text)
    creator, email = normalised(suggestion.creator), normalised(suggestion.email)
    if _is_email(creator) and not is_web_address(creator):  # Names are published.
        creator, email = "", email or creator
    target, word = suggestion.target, ""
    if suggestion.kind == WORD:
        word = normalised(target.headword)
        target = target._replace(headword=word)
    if not (text or word):
        abort(400, gettext("Write your suggestion first."))
    if len(text) > LONGEST["text"]:
        abort(413, gettext("The text may have up to %(count)s characters.", count=LONGEST["text"]))
    if len(creator) > LONGEST["name"] or len(word) > LONGEST["word"]:
        abort(413, gettext("The name or the word is too long."))
    if email and (len(email) > LONGEST["email"] or not _is_email(email)):
        abort(400, gettext("That is not an email address."))
    return suggestion._replace(text=text, creator=creator, email=email, target=target)
