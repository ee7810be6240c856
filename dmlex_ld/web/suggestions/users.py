"""Where administrators move users between groups, and remove them."""

from flask import Blueprint, abort, redirect, render_template, request
from werkzeug.wrappers import Response

from dmlex_ld.store.names import ADMINISTRATORS, GROUPS
from dmlex_ld.web.site import page
from dmlex_ld.web.suggestions.access import require
from dmlex_ld.web.suggestions.desk import desk

blueprint = Blueprint("users", __name__)


@blueprint.get("/-/users")
def listing() -> str:
    require(ADMINISTRATORS)
    return render_template("users.html", users=desk().accounts.all(), groups=GROUPS)


@blueprint.post("/-/users")
def change() -> Response:
    administrator, accounts = require(ADMINISTRATORS), desk().accounts
    user = accounts.named(request.form.get("name", "")) or abort(404, "There is no such user.")
    if user.name == administrator.name:  # So that one administrator is always left.
        abort(400, "Ask another administrator to change your account, or use the command line.")
    if "remove" in request.form:
        accounts.remove(user.name)
    elif request.form.get("group") in GROUPS:
        accounts.move(user.name, request.form["group"])
    else:
        abort(400, f"The group must be one of: {', '.join(GROUPS)}.")
    return redirect(page("-/users"), 303)
