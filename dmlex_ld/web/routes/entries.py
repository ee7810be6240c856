"""Entry pages, and the sounds that they play."""

import io
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any
from urllib.parse import quote, unquote

from flask import Blueprint, Response, abort, render_template, send_file
from PIL import Image, ImageOps

from dmlex_ld.files.media import MEDIA_TYPES
from dmlex_ld.model.writing import without_placeholders
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.disk.media import media_name, read_media
from dmlex_ld.store.generation import dataset_folder
from dmlex_ld.store.index.reader import Stored
from dmlex_ld.web.site import dataset_named, generation, is_web_address, page
from dmlex_ld.web.views.around_entries import added_senses, added_to_sense, comments_on, lookups
from dmlex_ld.web.views.article import Articles, Block, Link
from dmlex_ld.web.views.diagram import diagram
from dmlex_ld.web.views.related_entries import linked_senses, namesakes
from dmlex_ld.web.views.synsets import PLAINER_LABELS

THUMBNAIL_TYPE = "image/webp"
_SIZE = (640, 512)
_MOST_PIXELS = 60_000_000
_READ = ("JPEG", "PNG", "WEBP", "BMP", "TIFF")
blueprint = Blueprint("entries", __name__)
_NO_SCRIPT = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def has_thumbnail(name: str) -> bool:
    """A drawing has no size, and a GIF may move."""
    return name.lower().endswith((".jpg", ".jpeg", ".png", ".webp", ".bmp", ".tif", ".tiff"))


def thumbnail(content: bytes) -> bytes | None:
    """Return None for a picture that is damaged, or too large to unpack."""
    small = io.BytesIO()
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=_READ) as picture,
        ):
            picture.draft("RGB", (max(_SIZE), max(_SIZE)))
            if picture.width * picture.height > _MOST_PIXELS:
                return None
            upright = ImageOps.exif_transpose(picture)
            upright = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
            upright.thumbnail(_SIZE)
            upright.save(small, "WEBP", quality=80)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return small.getvalue()


def entry_page(iri: str, dataset: Dataset, entry: Stored) -> str:
    index = generation().indexes[dataset.name]
    articles = Articles(index, dataset, PLAINER_LABELS)
    article = articles.article(entry)
    variables = articles.template_variables(article)
    groups: dict[str, list[Link]] = {}
    for block in _blocks(article):
        for name, links in block.links.items():
            groups.setdefault(name, []).extend(links)
    markup: dict[str, Any] = {
        "@context": "https://schema.org",
        "@type": "DefinedTerm",
        "@id": article.iri,
        "name": entry.node.text("headword"),
        "inDefinedTermSet": {
            "@type": "DefinedTermSet",
            "@id": dataset.iri,
            "name": dataset.title,
            "inLanguage": variables["language"],
        },
    }
    if gloss := variables["gloss"]:
        markup["description"] = gloss
    return render_template(
        "entry.html",
        iri=iri,
        sound=partial(media_address, dataset),
        picture=partial(media_address, dataset),
        thumbnail=partial(thumbnail_address, dataset),
        linked_senses=linked_senses,
        added_to_sense=added_to_sense,
        added_senses=added_senses(article.iri),
        namesakes=namesakes(dataset, entry),
        neighbours=index.neighbours(entry.number),
        diagram=diagram(entry.node.text("headword"), groups),
        markup=markup,
        comments=comments_on(dataset, entry),
        lookups=lookups(without_placeholders(entry.node), [(dataset.name, variables["language"])]),
        **variables,
    )


def _blocks(block: Block) -> Iterator[Block]:
    yield block
    for sense in block.senses:
        yield from _blocks(sense)


def thumbnail_address(dataset: Dataset, file: str) -> str | None:
    return media_address(dataset, file, "thumbnail" if has_thumbnail(file) else "media")


def media_address(dataset: Dataset, file: str, kind: str = "media") -> str | None:
    if is_web_address(file):
        return file
    name, folder = media_name(file), dataset_folder(generation().folder, dataset.name)
    if name and read_media(folder, name, head_only=True) is not None:
        return page(f"{dataset.name}/{kind}/{quote(name)}")
    return None


@blueprint.get("/<name>/thumbnail/<path:file>")
def small_picture(name: str, file: str) -> Response:
    folder = dataset_folder(generation().folder, dataset_named(name).name)
    content = read_media(folder, unquote(file)) if has_thumbnail(unquote(file)) else None
    small = thumbnail(content) if content else None
    return Response(small, mimetype=THUMBNAIL_TYPE) if small else media(name, file)


@blueprint.get("/<name>/media/<path:file>")
def media(name: str, file: str) -> Response:
    content = read_media(
        dataset_folder(generation().folder, dataset_named(name).name), unquote(file)
    )
    if content is None:
        abort(404, "This dataset has no such sound or picture.")
    media_type = MEDIA_TYPES[unquote(file).rpartition(".")[2].lower()]
    response = send_file(io.BytesIO(content), media_type, etag=generation().metadata(name).revision)
    if media_type == MEDIA_TYPES["svg"]:
        # Opened by itself, an SVG is a page of this site. Either header stops its scripts.
        response.headers["Content-Security-Policy"] = _NO_SCRIPT
        response.headers["Content-Disposition"] = "attachment"
    return response
