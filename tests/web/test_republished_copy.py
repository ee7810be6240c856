"""A static copy as hosts keep it: cached, asked for ranges, and limited."""

import io
import os
import time
import wave
from unittest import mock

import pytest

from dmlex_ld import load, read
from dmlex_ld.web.static_copy.folder import Record, Written
from dmlex_ld.web.static_copy.job import passed_limits
from tests.samples import PROJECT, saved
from tests.serving import run
from tests.web.plain_host import nginx
from tests.web.test_static_copy import copied

TYPES = "types { text/html html; text/javascript js; text/css css; audio/wav wav; }"
A_MONTH = 30 * 24 * 3600


def publish(folder, meaning, *headwords):
    (folder / "media").mkdir(exist_ok=True)
    sound = io.BytesIO()
    with wave.open(sound, "wb") as writer:
        writer.setparams((1, 1, 8000, 0, "NONE", ""))
        writer.writeframes(bytes(2000))
    saved(folder / "media", sound.getvalue(), "plim.wav")
    entries = [{"headword": each, "id": each} for each in ("plim", *headwords)]
    entries[0] |= {
        "pronunciations": [{"soundFile": "plim.wav"}],
        "senses": [{"indicator": meaning}],
    }
    file = saved(folder, {"langCode": "en", "entries": entries}, "d.json")
    done = run("load", file, "--store", folder / "store", "--media", folder / "media")
    assert done.returncode == 0, done.stderr
    copied(folder / "store", folder / "site")


def test_a_returning_reader_gets_the_new_edition_and_keeps_a_played_sound(browser, tmp_path):
    publish(tmp_path, "a basket", "tabu")
    for file in (tmp_path / "site").rglob("*"):
        os.utime(file, (time.time() - A_MONTH,) * 2)
    tab = browser.new_context().new_page()
    play = "() => new Promise((ended, failed) => { const sound = document.querySelector('audio');"
    play += "sound.onended = () => ended(sound.duration);"
    play += "sound.muted = true; sound.play().catch(failed); })"
    with nginx(tmp_path, f"{TYPES} root site; error_page 404 /404.html;") as (root, _):
        tab.goto(root)
        tab.get_by_text("Saved for reading offline").wait_for()
        for path in ("d/id/tabu/", "search/?q=plim", "d/id/plim/"):
            tab.goto(root + path, wait_until="networkidle")
        assert tab.evaluate(play) == 0.25

        publish(tmp_path, "a creel", "drov")
        tab.goto(f"{root}d/id/plim/")
        assert "a creel" in tab.inner_text("article")
        assert tab.goto(f"{root}d/id/tabu/").status == 404
        tab.goto(f"{root}search/?q=drov")
        assert tab.locator(".results a").inner_text() == "drov"
        tab.evaluate("navigator.serviceWorker.getRegistration().then((each) => each.update())")
        is_saved = "(word) => caches.match(`/d/id/${word}/`).then(Boolean)"
        deadline = time.monotonic() + 30
        while not tab.evaluate(is_saved, "drov") and time.monotonic() < deadline:
            tab.wait_for_timeout(50)
        assert (tab.evaluate(is_saved, "drov"), tab.evaluate(is_saved, "tabu")) == (True, False)
    tab.goto(f"{root}d/id/plim/")
    assert tab.evaluate(play) == 0.25
    tab.context.close()


def test_a_run_that_was_cut_off_leaves_no_word_behind(tmp_path):
    publish(tmp_path, "a basket")
    with mock.patch.object(Record, "finish", side_effect=OSError), pytest.raises(AssertionError):
        publish(tmp_path, "a basket", "tabu")
    assert list((tmp_path / "site").rglob("tabu"))
    publish(tmp_path, "a basket")
    assert list((tmp_path / "site").rglob("tabu")) == []


def test_no_name_has_a_sign_that_netlify_refuses(tmp_path):
    load(tmp_path / "store", read(PROJECT / "tests/cases/outside/hosts.csv", lang="en"))
    copied(tmp_path / "store", tmp_path / "site")
    assert [each for each in (tmp_path / "site").rglob("*") if set("?#") & set(each.name)] == []
    pages = "".join(each.read_text("utf-8") for each in tmp_path.glob("site/hosts/page/*/*.html"))
    assert "asks for a thing" in pages


@pytest.mark.parametrize(
    ("count", "size", "hosts"),
    [(54_000, 1, []), (54_001, 1, ["Netlify"]), (100_000, 10_001, ["GitHub", "GitLab", "Netlify"])],
)
def test_the_limits_of_hosts_are_named(count, size, hosts):
    written = [Written(f"d/id/{n}/", size, 0, True, True) for n in range(count)]
    assert [each.split()[0] for each in passed_limits(written)] == hosts
