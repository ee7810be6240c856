import pytest

import dmlex_ld
from dmlex_ld.cli import main
from dmlex_ld.model.licences import recognise_licence
from tests.samples import saved

CC = "https://creativecommons.org"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"{CC}/licenses/by/4.0/", "CC BY 4.0"),
        (f"{CC}/licenses/by-sa/3.0/de/deed.en", "CC BY-SA 3.0"),
        (f"{CC}/licenses/by-nc-nd/4.0/legalcode?ref=chooser", "CC BY-NC-ND 4.0"),
        (f"{CC}/publicdomain/zero/1.0", "CC0 1.0"),
        ("http://www.gnu.org/licenses/old-licenses/gpl-2.0.en.html", "GPL-2.0"),
        ("https://www.apache.org/licenses/LICENSE-2.0.txt", "Apache-2.0"),
        ("https://opendatacommons.org/licenses/odbl/1-0/", "ODbL-1.0"),
        ("https://opensource.org/license/mit/", "MIT"),
        ("https://spdx.org/licenses/CC-BY-4.0.html", "CC BY 4.0"),
        (" cc-by-sa-3.0-igo\n", "CC BY-SA 3.0"),
        ("CC BY-NC 4.0", "CC BY-NC 4.0"),
        ("GPL-3.0-or-later", "GPL-3.0-or-later"),
    ],
)
def test_a_url_or_an_spdx_id_gives_the_short_name(text, name):
    licence = recognise_licence(text)
    assert (licence.short_name, licence.is_noncommercial) == (name, "-NC" in name)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Nutzung nur mit Genehmigung",
        "Apache Tribe. All rights reserved",
        "Not in the public domain",
        "MIT Press",
        "No use, commercial or non-commercial",
        "Formerly CC-BY-4.0",
        "MIT AND LicenseRef-Closed",
        f"Not under {CC}/licenses/by/4.0/",
        f"{CC}/licenses/by/4.0/ covers the preface alone",
        f"{CC}/about/",
        f"{CC}.example.org/licenses/by/4.0/",
        "https://example.org/creativecommons.org/licenses/by/4.0/",
        "https://spdx.org/licenses/BUSL-1.1.html",
    ],
)
def test_anything_else_is_no_open_licence(text):
    assert recognise_licence(text) is None


@pytest.mark.parametrize(
    ("text", "release"),
    [
        ("CC-BY-4.0", "PUBLIC"),
        (f"{CC}/licenses/by-nc/4.0/", "NONCOMMERCIAL"),
        ("Nutzung nur mit Genehmigung", "PRIVATE"),
    ],
)
def test_elexis_reports_the_release(tmp_path, text, release):
    file = saved(tmp_path, {"langCode": "en", "entries": [{"headword": "plim"}]}, "d.json")
    assert main(["load", str(file), "--store", str(tmp_path / "s"), "--license", text]) == 0
    client = dmlex_ld.create_app(tmp_path / "s").test_client()
    assert client.get("/elexis/about/d").json["release"] == release
    assert client.get("/elexis/list/d").json[0]["release"] == release
