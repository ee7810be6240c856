"""What templates can call without a request or a store: the site and the proof share it."""

from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, pass_context

from dmlex_ld.model.extras import is_recording, spellings
from dmlex_ld.model.licences import licence_name
from dmlex_ld.model.terms import SITE_PREFIXES, shortened
from dmlex_ld.web.interface import current, gettext, ngettext, term
from dmlex_ld.web.site import is_web_address
from dmlex_ld.web.views.languages import direction, language_name, text_direction, writing_name
from dmlex_ld.web.views.notes import figures, fold, note_rows

TEMPLATES = Path(__file__).parent / "templates"
STATIC = Path(__file__).parent / "static"
OPTIONS: dict[str, Any] = {"trim_blocks": True, "lstrip_blocks": True}


def add_helpers(environment: Environment) -> None:
    environment.globals.update(
        spellings=spellings,
        figures=figures,
        note_rows=note_rows,
        fold_notes=fold,
        _=gettext,
        gettext=gettext,
        ngettext=ngettext,
        ui=lambda: current.get().language,
        ui_direction=lambda: direction(current.get().language),
        is_static=lambda: False,
    )
    environment.filters.update(
        shortened=partial(shortened, prefixes=SITE_PREFIXES),
        direction=direction,
        text_direction=text_direction,
        language_name=language_name,
        writing_name=writing_name,
        grouped=lambda number: current.get().grouped(number),
        # Without the context, Jinja would translate a constant once, for its first visitor.
        term=pass_context(lambda _context, text: term(text)),
        licence_name=licence_name,
    )
    environment.tests.update(web_address=is_web_address, recording=is_recording)
