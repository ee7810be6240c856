"""Pages as trees, parsed by the rules that browsers use."""

import html5lib


def tree(response):
    assert response.headers["Content-Type"].startswith("text/html")
    return html5lib.parse(response.text, namespaceHTMLElements=False)


def text_of(element):
    return " ".join("".join(element.itertext()).split())


def with_class(element, name):
    return [each for each in element.iter() if name in (each.get("class") or "").split()]
