"""Memento, by the sections of RFC 7089 named here, and the feed, by an independent parser."""

from datetime import timedelta
from email.utils import format_datetime, parsedate_to_datetime

import feedparser
import pytest
from requests.utils import parse_header_links

import dmlex_ld
from tests.history.editions import KETTLE, LADLE, NEW_KETTLE, SLUR, entry, load
from tests.serving import serving

AWKWARD = entry("AC/DC <&> ü", "a kind of current")
MESSAGE = "<script>alert(1)</script> & ]]> more"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    store = dmlex_ld.open_store(tmp_path_factory.mktemp("history") / "store")
    load(store, KETTLE, SLUR, history=True)
    load(store, NEW_KETTLE, AWKWARD, message=MESSAGE, author="Ölçü & Co")
    load(store, entry("kettle", "a drum", id="kettle"), AWKWARD, LADLE)
    with serving(store.folder) as running:
        yield running


def links(text, relation):
    parsed = parse_header_links(" ".join(text.split()))
    return [link for link in parsed if relation in link["rel"].split()]


def get(site, url, accept=None, when=None):
    headers = {"Accept-Datetime": format_datetime(when, usegmt=True)} if when else {}
    return site.get(url.removeprefix(site.url), accept, headers=headers, allow_redirects=False)


def mementos(site, path):
    (time_map,) = links(get(site, path).headers["Link"], "timemap")
    listed = links(get(site, time_map["url"], time_map["type"]).text, "memento")
    return [(each["url"], parsedate_to_datetime(each["datetime"])) for each in listed]


def test_an_entry_is_its_own_time_gate(site):
    """Section 4.1.1."""
    answer = site.request("HEAD", "words/id/kettle")
    assert "accept-datetime" in answer.headers["Vary"].lower()
    assert "Memento-Datetime" not in answer.headers
    for relation in ("original", "timegate"):
        assert [x["url"] for x in links(answer.headers["Link"], relation)] == [answer.url]


def test_a_time_leads_to_the_version_of_that_time(site):
    """Sections 4.1.1 and 4.5.3. The plain answer comes first, and must not be repeated."""
    (first, start), (second, middle), (last, end) = mementos(site, "words/id/kettle")
    year = timedelta(days=365)
    for when, expected in (
        (start - year, first),
        (start, first),
        (middle - timedelta(seconds=1), first),
        (middle, second),
        (end + year, last),
    ):
        answer = get(site, "words/id/kettle", when=when)
        assert (answer.status_code, answer.headers["Location"]) == (302, expected)
        assert "accept-datetime" in answer.headers["Vary"].lower()
        assert "Memento-Datetime" not in answer.headers
        assert len(links(answer.headers["Link"], "original")) == 1
    assert site.get("words/id/kettle", headers={"Accept-Datetime": "May"}).status_code == 400


@pytest.mark.parametrize("accept", ["text/html", "application/xml", "text/turtle"])
def test_a_memento_has_its_time_and_names_its_original(site, accept):
    """Sections 2.1.1 and 2.2.1."""
    (first, start), *_, (_, end) = mementos(site, "words/id/kettle")
    answer = get(site, first, accept, when=end)
    assert answer.headers["Content-Type"].startswith(accept)
    assert "a pot for boiling water" in answer.text
    assert answer.headers["Memento-Datetime"] == format_datetime(start, usegmt=True)
    assert "accept-datetime" not in answer.headers["Vary"].lower()
    (original,) = links(answer.headers["Link"], "original")
    assert original["url"] == site.at("words/id/kettle")


def test_the_time_map_lists_the_original_itself_and_each_memento(site):
    """Section 5."""
    answer = site.get("words/id/kettle?view=history", "application/link-format")
    assert answer.headers["Content-Type"] == "application/link-format"
    (own,), listed = links(answer.text, "self"), links(answer.text, "memento")
    assert [each["rel"] for each in listed] == ["first memento", "memento", "last memento"]
    assert (own["from"], own["until"]) == (listed[0]["datetime"], listed[-1]["datetime"])
    assert len(links(answer.text, "original")) == len(links(answer.text, "timegate")) == 1


def test_a_removed_entry_still_leads_to_its_past(site):
    """Section 4.5.2."""
    assert get(site, "words/id/w1").status_code == 410
    ((only, time),) = mementos(site, "words/id/w1")
    assert get(site, "words/id/w1", when=time).headers["Location"] == only


def test_a_feed_parser_reads_the_changes(site):
    answer = site.get("words/changes", "application/atom+xml")
    headers = {"content-type": answer.headers["Content-Type"]}
    feed = feedparser.parse(answer.content, response_headers=headers)
    assert (feed.bozo, feed.version, feed.feed.title) == (False, "atom10", "Words: Changes")
    titles = [each.title for each in feed.entries]
    assert titles == ["Added: 1 · Changed: 1", MESSAGE, "The history begins"]
    second = feed.entries[1]
    assert (second.author, second.title_detail.type) == ("Ölçü & Co", "text/plain")
    assert "AC/DC &lt;&amp;&gt; ü" in second.content[0].value
    assert feed.feed.updated == feed.entries[0].updated > second.updated
    assert len({each.id for each in feed.entries}) == 3
    assert "zorble" in get(site, second.link, "text/html").text
    address = second.content[0].value.split('href="')[1].split('"')[0]
    assert "AC/DC" in get(site, mementos(site, address.partition("?")[0])[0][0], "text/html").text
