// Fills the search page of a static copy, as search.html does on a server.
"use strict";

(async function showResults(section) {
  const PER_PAGE = 30;
  const form = document.getElementById("search");
  const asked = new URLSearchParams(location.search);
  const typed = asked.get("q") ?? "";
  const page = Math.max(parseInt(asked.get("page"), 10) || 1, 1);
  const words = section.dataset;
  form.elements.q.value = typed;
  if (!typed.trim()) return;

  function listed(result) {
    const link = element("a", { href: form.getAttribute("data-root") + result.path, textContent: result.headword, lang: result.language, dir: "auto" });
    if (result.homographNumber) link.append(element("sup", { textContent: result.homographNumber }));
    const item = element("li");
    item.append(link, " ", element("bdi", { className: "partOfSpeech", textContent: result.partsOfSpeech.join(", "), lang: "" }), " ");
    if (result.datasetTitle) item.append(element("bdi", { className: "tag dataset", textContent: result.datasetTitle, lang: "" }), " ");
    item.append(element("span", { className: "gloss", textContent: result.gloss, lang: result.glossLanguage, dir: "auto" }), " ");
    if (result.matchedText && !result.gloss.includes(result.matchedText)) {
      const matched = element("span", { className: "matched" });
      matched.append(element("span", { className: "tag", textContent: `${words[result.matchedIn]}:` }), " ", element("bdi", { textContent: result.matchedText, lang: "" }));
      item.append(matched);
    }
    return item;
  }

  function pageLink(step, textContent) {
    asked.set("page", page + step);
    return element("a", { href: `?${asked}`, textContent });
  }

  const options = { offset: (page - 1) * PER_PAGE, size: PER_PAGE, dataset: asked.get("dataset") };
  const answer = await searchStatically(typed, options).catch(() => null);
  const list = element("ol", { className: "results" });
  const pager = element("p", { className: "pager" });
  list.append(...(answer?.results ?? []).map(listed));
  if (page > 1) pager.append(pageLink(-1, words.previous));
  if (answer?.more) pager.append(pageLink(1, words.next));
  section.append(list.children.length ? list : element("p", { textContent: answer ? words.nothing : words.failed }), pager);
  if (answer?.near.length) {
    const near = element("p", { className: "near", textContent: `${words.near} ` });
    for (const [place, word] of answer.near.entries()) {
      const href = `?${new URLSearchParams({ q: word, ...(options.dataset && { dataset: options.dataset }) })}`;
      near.append(element("a", { href, textContent: word, lang: "", dir: "auto" }), place + 1 < answer.near.length ? ", " : "?");
    }
    pager.before(near);
  }
  if (options.dataset) pager.append(element("a", { href: `?${new URLSearchParams({ q: typed })}`, textContent: words.everywhere }));
  document.title = `${typed} – ${document.title}`;
})(document.getElementById("results"));
