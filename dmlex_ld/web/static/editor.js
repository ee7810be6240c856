// Puts YASGUI's editor in the place of the text area, if it loads. The form works either way.
"use strict";

(function enhance({ folder, scriptIntegrity, styleIntegrity }) {
  const form = document.getElementById("query-form");
  const area = form.elements.query;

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
    form.addEventListener("submit", () => { area.value = editor.getValue(); });
  }, () => {});
})(document.currentScript.dataset);
