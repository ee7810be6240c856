// Suggestions while typing, keys for special letters, and small buttons. The pages work without them.
"use strict";

function element(name, properties) {
  return Object.assign(document.createElement(name), properties);
}

function offerSuggestions(form) {
  const input = form.elements.q;
  const root = form.getAttribute("data-root");  // A field named "dataset" hides form.dataset.
  const list = element("ul", { id: "suggestions", hidden: true });
  let active = -1;
  let latest = 0;
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", input.dataset.suggestions ?? "Suggestions");
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  form.append(list);

  function activate(index) {
    active = index;
    [...list.children].forEach((option, n) => option.setAttribute("aria-selected", n === index));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function show(results) {
    list.replaceChildren(...results.map((result, index) => {
      const option = element("li", { id: `suggestion-${index}` });
      option.setAttribute("role", "option");
      option.dataset.href = root + result.path;
      option.append(
        element("bdi", { textContent: result.headword, lang: result.language }), " ",
        element("i", { textContent: result.partsOfSpeech.join(", ") }), " ",
        element("small", { textContent: result.matchedText || result.gloss, dir: "auto" }),
      );
      return option;
    }));
    list.hidden = !results.length;
    input.setAttribute("aria-expanded", !list.hidden);
    activate(-1);
  }

  function close() {
    latest += 1;
    show([]);
  }

  input.addEventListener("input", async () => {
    const asked = ++latest;
    const query = new URLSearchParams(new FormData(form));
    const answering = typeof searchStatically === "function"
      ? searchStatically(input.value, { size: 8, isQuick: true, dataset: query.get("dataset") })
      : fetch(`${root}-/suggest?${query}`).then((response) => response.json());
    const results = await answering.then((answer) => answer.results, () => []);
    if (asked === latest) show(results);
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const places = list.children.length + 1;
    if (list.hidden || event.isComposing) return;
    if (step) activate((active + 1 + step + places) % places - 1);
    else if (event.key === "Enter" && active >= 0) location.assign(list.children[active].dataset.href);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault());  // Or blur comes first.
  list.addEventListener("click", (event) => {
    const option = event.target.closest("li");
    if (option) location.assign(option.dataset.href);
  });
  close();
}

function offerKeys(keys, input) {
  keys.hidden = false;
  keys.addEventListener("mousedown", (event) => event.preventDefault());  // The input keeps the focus.
  keys.addEventListener("click", (event) => {
    if (event.target.tagName !== "BUTTON") return;
    input.setRangeText(event.target.textContent, input.selectionStart, input.selectionEnd, "end");
    input.focus();
    input.dispatchEvent(new Event("input"));
  });
}

for (const audio of document.querySelectorAll("article audio")) {
  const button = element("button", { className: "listen", type: "button", textContent: "▶", lang: audio.lang });
  button.setAttribute("aria-label", audio.getAttribute("aria-label"));
  button.addEventListener("click", () => audio.play());
  audio.controls = false;
  audio.after(button);
}
const searchForm = document.getElementById("search");
if (searchForm) offerSuggestions(searchForm);
for (const keys of document.querySelectorAll(".keys")) offerKeys(keys, searchForm.elements.q);
for (const button of document.querySelectorAll("#print")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    const pictures = [...document.images].map((image) => Object.assign(image, { loading: "eager" }).decode());
    Promise.allSettled(pictures).then(() => print());
  });
}
