"""A publisher's Markdown as HTML. Raw HTML in it stays text, and no link can run a script."""

from collections.abc import Callable
from contextlib import suppress
from urllib.parse import unquote, urlencode

from flask import request
from markdown_it import MarkdownIt
from markupsafe import Markup

from dmlex_ld.findings import DmlexError
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.web.site import generation

_MOST_FOR_A_WHOLE_SITE = 30
_markdown = MarkdownIt("commonmark", {"html": False}).enable("table")


def special_letters(dataset: Dataset | None) -> list[str]:
    with suppress(DmlexError):  # The page that says so has a frame too.
        browsing = generation().browsing
        if dataset:
            return browsing[dataset.name].special_letters
        letters = dict.fromkeys(x for each in browsing.values() for x in each.special_letters)
        return list(letters)[:_MOST_FOR_A_WHOLE_SITE]
    return []


def in_language(query: str = "") -> str:
    """Return the start of a link to this page in another language, whose tag is to follow."""
    others = [pair for pair in request.args.items(multi=True) if pair[0] != "ui"]
    if query and request.method == "POST":
        others.append(("query", query))
    return f"?{urlencode([*others, ('ui', '')])}"


def front_matter(text: str, picture: Callable[[str], str | None]) -> Markup:
    """`picture` gives the address of a picture by its name, if the site has it."""
    tokens = _markdown.parse(text)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):  # The page has its own first heading.
            token.tag = f"h{min(int(token.tag[1]) + 1, 6)}"
        for inline in token.children or ():
            if inline.type == "image":
                path = str(inline.attrs["src"])
                # Entries name a picture without its folder.
                address = picture(path) or picture(unquote(path).rpartition("/")[2])
                inline.attrs |= {"src": address or "", "referrerpolicy": "no-referrer"}
                inline.type = "image" if address else "text"
    return Markup(_markdown.renderer.render(tokens, _markdown.options, {}))
