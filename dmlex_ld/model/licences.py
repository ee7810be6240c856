"""Recognises a licence by its URL or its SPDX id.

Only a whole value counts. Words prove nothing: "Not in the public domain" has the right ones.
"""

import re
from typing import NamedTuple

_CC_TERMS = ("BY", "BY-SA", "BY-ND", "BY-NC", "BY-NC-SA", "BY-NC-ND")
_CC_VERSIONS = ("1.0", "2.0", "2.1", "2.5", "3.0", "4.0")
_GNU = (
    *("GPL-1.0", "GPL-2.0", "GPL-3.0", "LGPL-2.0", "LGPL-2.1", "LGPL-3.0", "AGPL-3.0"),
    *("GFDL-1.1", "GFDL-1.2", "GFDL-1.3"),
)
_OTHERS = (
    *("ODbL-1.0", "ODC-By-1.0", "PDDL-1.0", "LGPLLR", "MIT", "Apache-2.0", "Unlicense"),
    *("BSD-2-Clause", "BSD-3-Clause", "MPL-2.0", "EUPL-1.1", "EUPL-1.2"),
)
_NAMES = {
    **{f"CC-{terms}-{n}": f"CC {terms} {n}" for terms in _CC_TERMS for n in _CC_VERSIONS},
    "CC0-1.0": "CC0 1.0",
    "CC0": "CC0 1.0",  # It has only the one version.
    "CC-PDM-1.0": "Public Domain Mark 1.0",
    "CC-PDDC": "Public Domain",
    **{gnu + ending: gnu + ending for gnu in _GNU for ending in ("", "+", "-only", "-or-later")},
    **{spdx_id: spdx_id for spdx_id in _OTHERS},
}
_IDS = {spdx_id.lower(): spdx_id for spdx_id in _NAMES}
_SHARE_ALIKE = ("GPL", "AGPL", "GFDL", "ODbL", "EUPL")
_PORTED = re.compile(r"(cc-by[a-z-]*-[1-3]\.\d)-(?:at|au|de|fr|jp|nl|uk|us|igo)")
_PAGE_ENDING = re.compile(r"(/(deed|legalcode)[\w.-]*|(\.[a-z]{2})?\.(html|txt|php))?/?([?#]\S*)?$")
# Each URL, less its scheme and page ending, and how to make the SPDX id of it.
_URLS = {
    r"creativecommons\.org/licenses/([a-z-]+)/(\d\.\d)(/[a-z]{2,8})?": r"cc-\1-\2",
    r"creativecommons\.org/publicdomain/zero/1\.0": "cc0-1.0",
    r"creativecommons\.org/publicdomain/mark/1\.0": "cc-pdm-1.0",
    r"creativecommons\.org/licenses/publicdomain": "cc-pddc",
    r"opendatacommons\.org/licenses/(odbl|pddl)(/1[.-]0)?": r"\1-1.0",
    r"opendatacommons\.org/licenses/by(/1[.-]0)?": "odc-by-1.0",
    r"(?:spdx|opensource)\.org/licenses?/([^/]+)": r"\1",
    r"apache\.org/licenses/license-2\.0": "apache-2.0",
    r"gnu\.org/licenses/(?:old-licenses/)?([al]?gpl-\d\.\d)": r"\1",
    r"gnu\.org/licenses/(?:old-licenses/)?fdl-(\d\.\d)": r"gfdl-\1",
    r"gnu\.org/(?:licenses|copyleft)/([al]?gpl)": r"\1-3.0",
    r"gnu\.org/(?:licenses|copyleft)/fdl": "gfdl-1.3",
}


class Licence(NamedTuple):
    """A licence that lets others republish."""

    short_name: str
    spdx_id: str

    @property
    def is_noncommercial(self) -> bool:
        return self.spdx_id.startswith("CC-BY-NC")

    @property
    def forbids_derivatives(self) -> bool:
        return "-ND-" in self.spdx_id

    @property
    def is_share_alike(self) -> bool:
        return "-SA-" in self.spdx_id or self.spdx_id.startswith(_SHARE_ALIKE)

    @property
    def iri(self) -> str:
        if found := re.fullmatch(r"CC-(BY.*)-(\d\.\d)", self.spdx_id):
            return f"https://creativecommons.org/licenses/{found[1].lower()}/{found[2]}/"
        if self.spdx_id.startswith("CC0"):
            return "https://creativecommons.org/publicdomain/zero/1.0/"
        return f"https://spdx.org/licenses/{self.spdx_id}"


def recognise_licence(text: str) -> Licence | None:
    """Return the open licence that a text is the URL or the SPDX id of."""
    spdx_id = _IDS.get(_spdx_id(text.strip().lower()))
    return Licence(_NAMES[spdx_id], spdx_id) if spdx_id else None


def licence_iri(text: str) -> str:
    """Return a licence's URL, as given or for its SPDX id, or "" if it has none."""
    if re.fullmatch(r"https?://[^\s<>\"{}|\\^`]+", text):
        return text
    licence = recognise_licence(text)
    return licence.iri if licence and not _PORTED.fullmatch("-".join(text.lower().split())) else ""


def licence_name(text: str) -> str:
    licence = recognise_licence(text)
    return licence.short_name if licence else ""


def _spdx_id(text: str) -> str:
    if text.startswith(("http://", "https://")):
        return _spdx_id_of_url(text)
    spdx_id = "-".join(text.split())  # Creative Commons itself writes "CC BY 4.0".
    if ported := _PORTED.fullmatch(spdx_id):
        return ported[1]
    return spdx_id


def _spdx_id_of_url(url: str) -> str:
    place = url.partition("://")[2].removeprefix("www.")
    place = _PAGE_ENDING.sub("", place, count=1)
    for pattern, template in _URLS.items():
        if match := re.fullmatch(pattern, place):
            return match.expand(template)
    return ""
