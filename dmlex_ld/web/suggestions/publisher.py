"""Brings reviewers' decisions to the site, beside the requests, and tries again if it fails."""

import logging
import threading

from dmlex_ld.findings import DmlexError
from dmlex_ld.store.store import Store

_SECONDS_BETWEEN_TRIES = 60
_log = logging.getLogger(__name__)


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
