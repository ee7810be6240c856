"""The form for a comment, a correction or a missing word. It needs no JavaScript."""

import hashlib
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from dmlex_ld.store.suggestions.queue import COMMENT, CORRECTION, WORD, Suggestion
from dmlex_ld.store.suggestions.targets import Target
from dmlex_ld.web.interface import gettext
from dmlex_ld.web.site import UNKNOWN_ADDRESS, dataset_named, generation, page
from dmlex_ld.web.suggestions.access import account, check_form, refused
from dmlex_ld.web.suggestions.desk import LONGEST, desk, locate
from dmlex_ld.web.views.around_entries import subject_glosses

blueprint = Blueprint("suggestion", __name__)


@blueprint.get("/-/suggestion")
def form() -> str:
    subject = _subject(request.args.get("about", ""))
    if request.args.get("about") and not subject:
        abort(404, UNKNOWN_ADDRESS)
    return _form_page(subject, {})


@blueprint.post("/-/suggestion")
def send() -> Response:
    typed = request.form
    about = typed.get("about", "")
    try:
        check_form()
        desk().receive(_suggestion(about), account())
    except HTTPException as error:  # The reader keeps what they wrote.
        return refused(_form_page(_subject(about), typed.to_dict(), error.description or ""), error)
    return redirect(page("-/suggestion", about=about, sent=1), 303)


def _suggestion(about: str) -> Suggestion:
    typed, user = request.form, account()
    if about:
        found = locate(about) or abort(404, gettext("This was removed from the dataset."))
        kind = CORRECTION if typed.get("kind") == CORRECTION else COMMENT
        dataset, _, target = found
    else:
        kind, dataset = WORD, dataset_named(typed.get("dataset", ""))
        target = Target("", typed.get("word", ""))
    creator = typed.get("creator", user.name if user else "")
    text, email = typed.get("text", ""), typed.get("email", "")
    # The form's token is the visitor's own, so only a second tap on Send gives the same id.
    sent = hashlib.sha256(repr(typed.to_dict()).encode()).hexdigest()[:20]
    return Suggestion(kind, dataset.name, target, text, id=sent, creator=creator, email=email)


def _subject(about: str) -> dict[str, Any]:
    found = locate(about) if about else None
    if found is None:
        return {}
    dataset, entry, target = found
    glosses = subject_glosses(dataset, entry)
    return {
        "dataset": dataset,
        "entry": entry.node,
        "glosses": glosses,
        "about": dataset.iri_at(target.path),
    }


def _form_page(subject: dict[str, Any], typed: dict[str, str], refusal: str = "") -> str:
    user = account()
    offered = {name: request.args.get(name, "") for name in ("word", "dataset")}
    return render_template(
        "suggestion.html",
        **subject,
        values={**offered, "creator": user.name if user else "", **typed},
        refusal=refusal,
        datasets=generation().datasets.values(),
        longest=LONGEST,
    )
