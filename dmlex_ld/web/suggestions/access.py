"""Who a visitor is, what they may do, and that a form really came from this site."""

import hmac
import secrets
from collections.abc import Sequence
from urllib.parse import urlsplit

from flask import (
    Blueprint,
    Flask,
    Response,
    abort,
    g,
    make_response,
    redirect,
    render_template,
    request,
    session,
)
from flask.sessions import SecureCookieSessionInterface
from werkzeug.exceptions import HTTPException

from dmlex_ld.store.suggestions.accounts import Account
from dmlex_ld.web.interface import gettext
from dmlex_ld.web.site import generation, is_local, page
from dmlex_ld.web.suggestions.desk import LARGEST_BODY, desk


class SessionCookie(SecureCookieSessionInterface):
    def get_cookie_path(self, app: Flask) -> str:
        """With none, a browser sends it to /-/ alone, under whatever prefix a proxy adds."""
        return None  # type: ignore[return-value]

    def get_cookie_secure(self, app: Flask) -> bool:
        is_trial = is_local(request.host_url) and "X-Forwarded-For" not in request.headers
        return request.is_secure or (generation().base_url.startswith("https:") and not is_trial)


def guard(app: Flask, blueprints: Sequence[Blueprint]) -> None:
    """Register routes whose answers are for one visitor alone."""
    names = {blueprint.name for blueprint in blueprints}
    for blueprint in blueprints:
        app.register_blueprint(blueprint)
    app.jinja_env.globals.update(form_token=form_token, account=account)

    @app.before_request
    def limit_size() -> None:
        if request.blueprint in names:
            request.max_content_length = LARGEST_BODY

    @app.after_request
    def add_headers(response: Response) -> Response:
        if request.blueprint in names:
            keep_private(response)
            response.headers["Access-Control-Allow-Origin"] = _origin_of(generation().base_url)
            response.headers["X-Robots-Tag"] = "noindex"
        return response


def keep_private(response: Response) -> None:
    response.headers["Cache-Control"] = "no-store"


def account() -> Account | None:
    if "account" not in g:
        ticket = session.get("ticket")
        g.account = desk().accounts.with_ticket(ticket) if ticket else None
    found: Account | None = g.account
    return found


def require(group: str) -> Account:
    """Abort unless the visitor is in a group and, if they post a form, it is ours."""
    user = account()
    if user is None and request.method != "POST":
        abort(redirect(page("-/sign-in"), 303))
    if user is None or not user.is_in(group):
        refusal = gettext("You are not allowed to do this, or are no longer signed in.")
        abort(make_response(render_template("sign_in.html", refusal=refusal), 403))
    if request.method == "POST":
        check_form()
    return user


def start_session(user: Account | None) -> None:
    """Nothing of the earlier one is kept, in case another person planted it."""
    session.clear()
    if user:
        session["ticket"] = user.ticket


def form_token() -> str:
    if "token" not in session:
        session["token"] = secrets.token_urlsafe(24)
    return str(session["token"])


def check_form() -> None:
    sent, expected = request.form.get("token", ""), session.get("token")
    is_ours = expected and hmac.compare_digest(sent.encode(), expected.encode())
    # A neighbouring site can plant a cookie, but cannot forge this header.
    if not is_ours or request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        abort(403, gettext("The form has expired, or cookies are off. Please send it again."))


def refused(form_page: str, error: HTTPException) -> Response:
    """Answer with the form again, and the error's status."""
    response = make_response(form_page, error.code or 400)
    response.headers.extend(pair for pair in error.get_headers() if pair[0] == "Retry-After")
    return response


def _origin_of(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}"
