"""Turns suggestions on for a site."""

from datetime import timedelta

from flask import Flask

from dmlex_ld.sparql.jobs import Limits
from dmlex_ld.store.store import Store
from dmlex_ld.web.site import DESK
from dmlex_ld.web.suggestions import annotations, form, review, sign_in, users
from dmlex_ld.web.suggestions.access import SessionCookie, guard
from dmlex_ld.web.suggestions.desk import Desk

_LONGEST_SESSION = timedelta(hours=12)


def add_suggestions(app: Flask, store: Store, limits: Limits) -> None:
    app.extensions[DESK] = desk = Desk(store, limits)
    app.secret_key = desk.secret
    app.session_interface = SessionCookie()
    app.config.update(
        SESSION_COOKIE_NAME="dmlex-ld",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=_LONGEST_SESSION,
    )
    guard(app, [form.blueprint, sign_in.blueprint, review.blueprint, users.blueprint])
    app.register_blueprint(annotations.blueprint)
