// The query page: completion, sorting and a link to share. YASGUI takes the text area's place if its folder is named.
"use strict";

function offerCompletions(area, names) {
  const list = Object.assign(document.createElement("ul"), { id: "names", hidden: true, dir: "ltr" });
  let typed = "";
  let active = 0;
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", area.dataset.suggestions);
  area.setAttribute("aria-autocomplete", "list");
  area.setAttribute("aria-controls", list.id);
  area.after(list);

  function activate(index) {
    active = index;
    [...list.children].forEach((option, n) => option.setAttribute("aria-selected", n === index));
    if (list.children[index]) area.setAttribute("aria-activedescendant", list.children[index].id);
    else area.removeAttribute("aria-activedescendant");
  }

  function show(found) {
    list.replaceChildren(...found.slice(0, 8).map((name, index) => {
      const option = Object.assign(document.createElement("li"), { id: `name-${index}`, textContent: name });
      option.setAttribute("role", "option");
      return option;
    }));
    list.hidden = !found.length;
    activate(0);
  }

  function complete(option) {
    area.setRangeText(option.textContent, area.selectionStart - typed.length, area.selectionStart, "end");
    area.dispatchEvent(new Event("input"));
  }

  area.addEventListener("input", () => {
    const line = area.value.slice(0, area.selectionStart).split("\n").pop();
    const isInText = /["'#]/.test(line.replace(/"[^"]*"|'[^']*'|<[^<>\s]*>/g, ""));
    typed = (!isInText && line.match(/(?:^|[\s/|^({;,])([a-z][\w:-]+)$/i)?.[1]) || "";
    const wanted = typed.toLowerCase();
    const begins = (name) => [name, name.split(":")[1]].some((each) => each.toLowerCase().startsWith(wanted));
    const isKeyword = typed === typed.toUpperCase();
    const isWhole = names.includes(typed) && !typed.endsWith(":");
    show(isKeyword || isWhole ? [] : names.filter((name) => name !== typed && begins(name)));
  });
  area.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (list.hidden || event.isComposing || event.ctrlKey || event.metaKey) return;
    if (step) activate((active + step + list.children.length) % list.children.length);
    else if (event.key === "Enter" || event.key === "Tab") complete(list.children[active]);
    else if (event.key === "Escape") show([]);
    else return;
    event.preventDefault();
  });
  for (const kind of ["blur", "click"]) area.addEventListener(kind, () => show([]));
  list.addEventListener("mousedown", (event) => event.preventDefault());  // Or blur comes first.
  list.addEventListener("click", (event) => event.target.id !== list.id && complete(event.target));
}

function offerSorting(table) {
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: heading.textContent });
    heading.replaceChildren(button);
    button.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      const text = (row) => row.cells[column].textContent.trim();
      const rows = [...table.tBodies[0]?.rows ?? []];
      rows.sort((one, other) => sign * (text(one) - text(other) || collator.compare(text(one), text(other))));
      table.tBodies[0]?.append(...rows);
      for (const each of headings) each.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
    });
  });
}

function putInLinks(query) {
  for (const link of document.querySelectorAll("#share, #languages a")) {
    const address = new URL(link.href);
    address.searchParams.delete("example");
    address.searchParams.set("query", query);
    link.href = address;
  }
}

(function enhance({ folder, scriptIntegrity, styleIntegrity }) {
  const form = document.getElementById("query-form");
  const area = form.elements.query;

  area.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  area.addEventListener("input", () => {
    area.rows = Math.max(area.rows, Math.min(area.value.split("\n").length + 1, 30));
    putInLinks(area.value);
  });
  offerCompletions(area, JSON.parse(document.getElementById("completions").textContent));
  document.querySelectorAll("#results").forEach(offerSorting);
  if (!folder) return;

  function load(name, properties) {
    return new Promise((onload, onerror) => document.head.append(
      Object.assign(document.createElement(name), { crossOrigin: "anonymous", onload, onerror }, properties),
    ));
  }

  Promise.all([
    load("link", { rel: "stylesheet", integrity: styleIntegrity, href: `${folder}yasgui.min.css` }),
    load("script", { integrity: scriptIntegrity, src: `${folder}yasgui.min.js` }),
  ]).then(() => {
    const editor = new Yasgui.Yasqe(area.insertAdjacentElement("afterend", document.createElement("div")), {
      value: area.value,
      persistenceId: null,
      showQueryButton: false,
      createShareableLink: null,
      consumeShareLink: null,
      // Its checks do not know our prefixes, and its completions ask other sites.
      syntaxErrorCheck: false,
      autocompleters: ["variables"],
      screenReaderLabel: "Query",
      extraKeys: { Tab: false, "Shift-Tab": false, "Ctrl-Enter": () => form.requestSubmit(), "Cmd-Enter": () => form.requestSubmit() },
    });
    editor.getScrollerElement().tabIndex = 0;
    area.hidden = true;
    editor.on("change", () => putInLinks(editor.getValue()));
    form.addEventListener("submit", () => { area.value = editor.getValue(); });
  }, () => {});
})(document.currentScript.dataset);
