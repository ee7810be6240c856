// Suggestions while typing, and small buttons for sounds. The pages work without either.
"use strict";

function element(name, properties) {
  return Object.assign(document.createElement(name), properties);
}

function offerSuggestions(form) {
  const input = form.elements.q;
  const list = element("ul", { id: "suggestions", hidden: true });
  let active = -1;
  let latest = 0;
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", "Suggestions");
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
      option.dataset.href = form.dataset.root + result.path;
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
    const results = await fetch(`${form.dataset.root}-/suggest?${query}`)
      .then((response) => response.json())
      .then((answer) => answer.results, () => []);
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

for (const audio of document.querySelectorAll("article audio")) {
  const button = element("button", { className: "listen", type: "button", textContent: "▶", lang: "en" });
  button.setAttribute("aria-label", "Listen");
  button.addEventListener("click", () => audio.play());
  audio.controls = false;
  audio.after(button);
}
const searchForm = document.getElementById("search");
if (searchForm) offerSuggestions(searchForm);
