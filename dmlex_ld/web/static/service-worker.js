// Keeps a static copy on the visitor's device. `SITE` is put before this text: its version, its
// size in bytes, and the files that every page needs.
"use strict";

const CACHE = `dmlex-ld ${registration.scope}`;
const SAVED = "-/saved";  // Holds the version that was saved whole, or "wanted".
const SAVED_UNASKED_UP_TO = 5e6;
const AT_ONCE = 8;
let saving = null;

async function keep(cache, address) {
  const response = await fetch(address, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${address}: ${response.status}`);
  // A browser refuses to show a page that a service worker got by way of a redirect.
  await cache.put(address, new Response(response.body, response));
}

async function tell(state, share = 0) {
  const pages = await clients.matchAll({ includeUncontrolled: true });
  pages.forEach((page) => page.postMessage({ state, share, bytes: SITE.bytes }));
}

async function listed() {
  return (await fetch("-/offline.json", { cache: "no-cache" })).json();
}

async function forgetWithdrawn(cache, addresses) {
  const wanted = new Set([SAVED, ...addresses].map((address) => new URL(address, registration.scope).href));
  for (const request of await cache.keys()) {
    if (wanted.has(request.url)) continue;
    // A sound or a photograph is not listed, so the host is asked.
    const isMedia = request.url.includes("/media/");
    if (!(isMedia && (await fetch(request.url, { method: "HEAD", cache: "no-cache" })).ok)) await cache.delete(request);
  }
}

async function saveAll(cache) {
  const addresses = await listed();
  // A browser may stop this worker at any time, so it goes on where it was.
  const progress = `-/saving-${SITE.version}`;
  const start = Number(await (await cache.match(progress))?.text() ?? 0);
  for (let done = start; done < addresses.length; done += AT_ONCE) {
    await Promise.all(addresses.slice(done, done + AT_ONCE).map((address) => keep(cache, address)));
    await cache.put(progress, new Response(done + AT_ONCE));
    tell("saving", done / addresses.length);
  }
  await cache.delete(progress);
  await cache.put(SAVED, new Response(SITE.version));
}

async function save(isAsked) {
  const cache = await caches.open(CACHE);
  const saved = await (await cache.match(SAVED))?.text();
  if (saved === SITE.version) return tell("saved");
  if (!(isAsked || saved || SITE.bytes <= SAVED_UNASKED_UP_TO)) return tell("unsaved");
  if (!saved) await cache.put(SAVED, new Response("wanted"));
  saving ??= saveAll(cache).finally(() => { saving = null; });
  return saving.then(() => tell("saved"), () => tell("unsaved"));
}

// A player asks for a range of a sound. Only a whole file can be kept, so the range is cut here.
async function rangeOf(response, range) {
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(range ?? "") ?? [];
  if (!first || response.status !== 200) return response;
  const whole = await response.blob();
  const part = whole.slice(Number(first), last ? Number(last) + 1 : undefined, whole.type);
  const headers = { "Content-Range": `bytes ${first}-${Number(first) + part.size - 1}/${whole.size}`, "Accept-Ranges": "bytes" };
  return new Response(part, { status: 206, headers });
}

async function answer(request) {
  const cache = await caches.open(CACHE);
  const address = request.url.replace(/[?#].*/, "").replace(/\/index\.html$/, "/");
  try {
    // The browser's own cache may hold an earlier edition for days.
    const response = await fetch(request.headers.has("Range") ? request.url : request, { cache: "no-cache" });
    if (response.status === 404 || response.status === 410) await cache.delete(address);
    if (response.status === 200 && !response.redirected) cache.put(address, response.clone()).catch(() => {});
    return response;
  } catch (error) {
    const kept = await cache.match(address);
    if (kept) return kept;
    if (await cache.match(`${address}/`)) return Response.redirect(`${address}/`);
    throw error;
  }
}

addEventListener("install", (event) => event.waitUntil((async () => {
  const cache = await caches.open(CACHE);
  if ((await cache.keys()).length) await forgetWithdrawn(cache, await listed());
  await Promise.all(SITE.shell.map((address) => keep(cache, address)));
  if (SITE.bytes <= SAVED_UNASKED_UP_TO) await save(false);
  await skipWaiting();
})()));
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("message", (event) => event.waitUntil(save(event.data === "save")));
addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method === "GET" && url.startsWith(registration.scope) && !/\/dump\.[^/]*$/.test(url)) {
    event.respondWith(answer(event.request).then((response) => rangeOf(response, event.request.headers.get("Range"))));
  }
});
