"""Signing in and out."""

from flask import Blueprint, abort, redirect, render_template, request
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from dmlex_ld.store.names import LEXICOLOGISTS, UNIVERSE
from dmlex_ld.store.suggestions.accounts import Account, TooOftenError
from dmlex_ld.web.interface import gettext
from dmlex_ld.web.site import page
from dmlex_ld.web.suggestions.access import check_form, refused, require, start_session
from dmlex_ld.web.suggestions.desk import desk, too_often, visitor

blueprint = Blueprint("sign_in", __name__)


@blueprint.get("/-/sign-in")
def form() -> str:
    return render_template("sign_in.html")


@blueprint.post("/-/sign-in")
def sign_in() -> Response:
    name = request.form.get("name", "")
    try:
        check_form()
        user = _account(name, request.form.get("password", ""))
    except HTTPException as error:
        return refused(render_template("sign_in.html", name=name, refusal=error.description), error)
    start_session(user)
    return redirect(page("-/review" if user.is_in(LEXICOLOGISTS) else ""), 303)


@blueprint.post("/-/sign-out")
def sign_out() -> Response:
    desk().accounts.sign_out(require(UNIVERSE).name)
    start_session(None)
    return redirect(page("-/sign-in"), 303)


def _account(name: str, password: str) -> Account:
    try:
        user = desk().accounts.sign_in(name, password, visitor())
    except TooOftenError as error:
        raise too_often(error) from None
    return user or abort(403, gettext("The name or the password is wrong."))
