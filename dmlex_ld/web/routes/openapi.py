"""The description of the JSON routes."""

import tomllib
from importlib.metadata import version
from pathlib import Path

from flask import Blueprint, Response, jsonify

from dmlex_ld.store.disk.comments import CONTAINER
from dmlex_ld.web.site import absolute, site_title, takes_suggestions

blueprint = Blueprint("openapi", __name__)
_SOURCE = Path(__file__).with_suffix(".toml")


@blueprint.get("/-/openapi.json")
def document() -> Response:
    described = tomllib.loads(_SOURCE.read_text("utf-8"))
    described["info"] |= {"title": site_title(), "version": version("dmlex-ld")}
    described["servers"] = [{"url": absolute("").removesuffix("/")}]
    if not takes_suggestions():
        paths = described["paths"].items()
        described["paths"] = {path: item for path, item in paths if CONTAINER not in path}
    response = jsonify(described)
    response.headers["Vary"] = "Accept, Accept-Language"  # The title may be translated.
    return response
