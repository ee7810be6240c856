"""People and programs that use a served site."""

import requests

from dmlex_ld.store.suggestions.accounts import Accounts
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from tests.history.editions import D
from tests.web.markup import text_of, tree, with_class

PASSWORD = "correct hörse battery"
CONTEXT = "http://www.w3.org/ns/anno.jsonld"
MEDIA_TYPE = f'application/ld+json; profile="{CONTEXT}"'


def add_user(store, name, group):
    Accounts(SuggestionsDatabase(store.folder)).add(name, group, PASSWORD)


def annotation(text, target=f"{D}/id/kettle", **members):
    return {
        "@context": CONTEXT,
        "type": "Annotation",
        "bodyValue": text,
        "target": target,
    } | members


def post(site, content, **headers):
    headers = {"Content-Type": MEDIA_TYPE} | headers
    return site.request("POST", "-/annotations/", headers=headers, json=content)


def comments(site, path):
    return [text_of(each) for each in with_class(tree(site.get(path, "text/html")), "written")]


class Visitor:
    """Keeps cookies, as a browser does."""

    def __init__(self, site, name=None):
        self.site = site
        self.cookies = requests.cookies.RequestsCookieJar()
        if name:
            assert self.submit("-/sign-in", name=name, password=PASSWORD).status_code == 303

    def request(self, method, path, **options):
        answer = self.site.request(
            method, path, "text/html", cookies=self.cookies, allow_redirects=False, **options
        )
        self.cookies.update(answer.cookies)
        return answer

    def token(self):
        return tree(self.request("GET", "-/sign-in")).find(".//input[@name='token']").get("value")

    def submit(self, path, headers=(), **fields):
        return self.request("POST", path, headers=headers, data={"token": self.token()} | fields)

    def queue(self, status="pending"):
        """Return the ids by the texts."""
        items = with_class(tree(self.request("GET", f"-/review?status={status}")), "queue")[0]
        return {
            text_of(with_class(item, "written")[0]): item.find(".//input[@name='id']").get("value")
            for item in items
        }

    def decide(self, text, decision, seen="pending"):
        answer = self.submit("-/review", id=self.queue(seen)[text], decision=decision, seen=seen)
        assert answer.status_code == 303
        assert "notice" not in answer.headers["Location"]

    def publish(self, content):
        answer = post(self.site, content)
        assert answer.status_code == 201, answer.text
        identifier = answer.headers["Location"].rpartition("/")[2]
        assert self.submit("-/review", id=identifier, decision="accepted").status_code == 303
        return answer
