// The search of a static copy. It follows store/index/search.py, on the shards of search_index.py.
"use strict";

const searchStatically = (function makeSearch(root) {
  const FIELDS = ["headword", "form", "translation", "definition"];
  const LAST = "\u{10ffff}";
  const MOST_WORDS = 12;
  const MOST_SHARDS = 2;  // For one range of keys, which bounds what a search fetches.
  const NEAR_SHARDS = 16;  // Around a word that was not found. They are all of a small dictionary.
  const NEAR_WORDS = 6;
  const ID_LENGTH = 8;
  const fetched = new Map();
  let rules;

  function load(path) {
    if (!fetched.has(path)) {
      const loading = fetch(`${root}-/search/${path}.json`, { cache: "no-cache" }).then((response) => response.json());
      loading.catch(() => fetched.delete(path));
      fetched.set(path, loading);
    }
    return fetched.get(path);
  }

  function folded(text) {
    const replaced = (letters, table) => [...letters].map((each) => table[each] ?? each).join("");
    const small = [...text.normalize("NFKD")].map((each) => rules.cases[each] ?? each.toLowerCase());
    const plain = replaced(small.join("").normalize("NFKD"), rules.plain);
    return plain.replace(new RegExp(rules.marks, "gu"), "").normalize("NFC");
  }

  function asTyped(key) {
    const letters = [...key].map((each) => rules.keyboard[each] ?? each).join("");
    return letters.replace(/[^\p{L}\p{N}\p{M} ]/gu, "").trim().split(/ +/).join(" ");
  }

  function wordsIn(text) {
    const spaced = folded(text).replace(new RegExp(rules.unspaced, "gu"), " $& ");
    return spaced.match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  }

  // By code points, as Python and SQLite compare. JavaScript's own order is that of UTF-16.
  function compare(one, other) {
    for (let place = 0; place < Math.min(one.length, other.length); place += 1) {
      const difference = one.codePointAt(place) - other.codePointAt(place);
      if (difference) return difference;
    }
    return one.length - other.length;
  }

  async function rowsBetween(dataset, table, low, high, limit) {
    const shards = (await load(`${dataset}/shards`))[table];
    const first = Math.max(shards.findLastIndex(([start]) => compare(start, low) <= 0), 0);
    const found = [];
    for (const [start, name] of shards.slice(first, first + MOST_SHARDS)) {
      if (compare(start, high) > 0 || found.length >= limit) break;
      const rows = await load(`${dataset}/${name}`);
      found.push(...rows.filter(([key]) => compare(key, low) >= 0 && compare(key, high) <= 0));
    }
    return found.slice(0, limit);
  }

  async function byStart(dataset, field, typed, way, limit) {
    const isAsTyped = way.startsWith("typed");
    const key = isAsTyped ? asTyped(folded(typed)) : folded(typed);
    if (!key) return [];
    const last = [...key].pop();
    let spans = [[key, key]];
    if (way.endsWith("prefix")) {
      const isHangul = /\p{Script=Hangul}/u.test(last);
      const endings = (isHangul && (await load(`hangul/${last.codePointAt(0) >> 8}`).catch(() => ({})))[last]) || [[last, last]];
      const stem = key.slice(0, -last.length);
      spans = endings.map(([low, high]) => [stem + low + (stem + low === key ? "\x01" : ""), stem + high + LAST]);
    }
    const found = await Promise.all(spans.map(([low, high]) => rowsBetween(dataset, isAsTyped ? "typed" : `words${field}`, low, high, limit)));
    return found.flat().map(([own, text, id]) => ({ dataset, field, text: text || own, id }));
  }

  // A posting is an entry's id, and a character that grows with the length of its texts.
  async function postingsOf(dataset, field, word, isStart) {
    const rows = await rowsBetween(dataset, `texts${field}`, word, isStart ? word + LAST : word, Infinity);
    const postings = rows.flatMap(([, joined]) => joined.match(new RegExp(`.{${ID_LENGTH + 1}}`, "g")));
    return { postings, isCut: rows.some(([, , isCut]) => isCut) };
  }

  async function within(dataset, field, typed, limit) {
    const words = wordsIn(typed).slice(0, MOST_WORDS);
    const lists = await Promise.all(words.map((word, place) => (
      postingsOf(dataset, field, word, place === words.length - 1 && [...word].length > 3)
    )));
    // The commonest words are listed only in part, so they count only if there is no other.
    const whole = lists.filter((each) => !each.isCut);
    const [first = new Set(), ...others] = (whole.length ? whole : lists).map((each) => new Set(each.postings));
    const common = [...first].filter((posting) => others.every((each) => each.has(posting)));
    common.sort((one, other) => one.charCodeAt(ID_LENGTH) - other.charCodeAt(ID_LENGTH));
    return common.slice(0, limit).map((posting) => ({ dataset, field, text: "", id: posting.slice(0, ID_LENGTH) }));
  }

  function distance(text, typed) {
    const composed = text.normalize("NFC");
    return (composed !== typed) + (composed.toLowerCase() !== typed.toLowerCase());
  }

  async function described(hit, typed) {
    const { entries } = await load(`${hit.dataset}/shards`);
    const shard = await load(`${hit.dataset}/e${parseInt(hit.id.slice(0, 4), 32) % entries}`);
    const [path, headword, homographNumber, language, partsOfSpeech, glosses] = shard[hit.id];
    const wanted = hit.field > 1 ? wordsIn(typed) : [];
    const lack = ([text]) => wanted.reduce((sum, word) => (
      sum + MOST_WORDS * !wordsIn(text).includes(word) + !wordsIn(text).some((own) => own.startsWith(word))
    ), 0);
    const [gloss, glossLanguage] = [...glosses].sort((one, other) => lack(one) - lack(other))[0] ?? ["", language];
    const matchedText = hit.text === headword && !hit.field ? "" : hit.text;
    const datasetTitle = rules.datasets.length > 1 ? rules.datasets.find(([name]) => name === hit.dataset)[1] : "";
    return { path, headword, homographNumber, language, partsOfSpeech, gloss, glossLanguage, matchedText, matchedIn: FIELDS[hit.field || 1], datasetTitle };
  }

  function isOneSlip(one, other) {
    const [short, long] = [[...one], [...other]].sort((a, b) => a.length - b.length);
    const place = long.findIndex((letter, at) => letter !== short[at]);
    if (place < 0 || long.length > short.length + 1) return false;
    const rest = (letters, skipped) => letters.slice(place + skipped).join("");
    if (short.length < long.length) return rest(short, 0) === rest(long, 1);
    const isSwap = short[place] === long[place + 1] && short[place + 1] === long[place];
    return rest(short, 1 + isSwap) === rest(long, 1 + isSwap);
  }

  async function nearMisses(dataset, table, key) {
    const shards = (await load(`${dataset}/shards`))[table];
    const own = shards.findLastIndex(([start]) => compare(start, key) <= 0);
    const first = Math.max(Math.min(own - NEAR_SHARDS / 2, shards.length - NEAR_SHARDS), 0);
    const rows = await Promise.all(shards.slice(first, first + NEAR_SHARDS).map(([, name]) => load(`${dataset}/${name}`)));
    return rows.flat().filter(([each]) => isOneSlip(each, key)).map(([each, text]) => text || each);
  }

  async function perhapsMeant(datasets, typed) {
    const key = folded(typed);
    for (const tables of [...key].length > 1 ? [["words0", "typed"], ["words2"]] : []) {
      const found = datasets.flatMap((name) => tables.map((table) => nearMisses(name, table, table === "typed" ? asTyped(key) : key)));
      const words = [...new Set((await Promise.all(found)).flat())];
      if (words.length) return words.sort((a, b) => b.length - a.length).slice(0, NEAR_WORDS);
    }
    return [];
  }

  return async function search(text, { offset = 0, size, isQuick = false, dataset = "" }) {
    rules ??= await load("rules");
    const typed = text.slice(0, 200).trim().split(/\s+/).join(" ").normalize("NFC");
    const datasets = rules.datasets.map(([name]) => name).filter((name) => !dataset || name === dataset);
    const limit = offset + size + 1;
    const hits = new Map();
    for (const [field, way] of folded(typed) ? rules.tiers : []) {
      if (hits.size >= limit) break;
      if (isQuick && way === "within" && (hits.size || field)) continue;
      const tier = (await Promise.all(datasets.map((name) => (way === "within"
        ? within(name, field, typed, limit + hits.size)
        : byStart(name, field, typed, way, limit + hits.size))))).flat();
      if (way === "exact" || way === "prefix") tier.sort((a, b) => (way === "prefix" && compare(folded(a.text), folded(b.text))) || distance(a.text, typed) - distance(b.text, typed));
      for (const hit of tier) {
        if (!hits.has(hit.dataset + hit.id)) hits.set(hit.dataset + hit.id, hit);
      }
    }
    const shown = [...hits.values()].slice(offset, offset + size);
    const near = hits.size || isQuick ? [] : await perhapsMeant(datasets, typed);
    return { results: await Promise.all(shown.map((hit) => described(hit, typed))), near, more: hits.size >= limit };
  };
})(document.currentScript.dataset.root);
