// In a static copy's 404 page. It leads on from the addresses that have no file of their own:
// those of senses, and of entries that no folder can be named after.
"use strict";

(async function forward({ root, base }) {
  const here = location.pathname.slice(root.length).replace(/\/$/, "");
  const [name, kind, key, part] = here.split("/");
  if (!location.pathname.startsWith(root) || !key) return;
  const bytesOf = (text) => new TextEncoder().encode(text);
  // Both are as in addresses.py: FNV-1a, and CRC-32.
  const digest = bytesOf(decodeURIComponent(`${name}/${kind}/${key}`)).reduce(
    (value, byte) => BigInt.asUintN(64, (value ^ BigInt(byte)) * 0x100000001b3n), 0xcbf29ce484222325n,
  ).toString(16);
  const checksum = ~bytesOf((base + here).toLowerCase()).reduce((value, byte) => (
    Array.from({ length: 8 }).reduce((bits) => (bits >>> 1) ^ (bits & 1 && 0xedb88320), value ^ byte)
  ), -1) >>> 0;
  const anchor = part ? `#s${checksum.toString(16)}` : "";
  const shard = await fetch(`${root}-/forwards/${name}/${digest.slice(-2)}.json`, { cache: "no-cache" });
  const listed = shard.ok && (await shard.json())[digest];
  if (listed) return location.replace(root + (part ? listed.split("#")[0] + anchor : listed));
  for (const path of [`${name}/page/${digest}/`, `${name}/${kind}/${key}/`]) {
    if (root + path !== location.pathname && (await fetch(root + path, { method: "HEAD", cache: "no-cache" })).ok) {
      return location.replace(root + path + anchor);
    }
  }
})(document.body.dataset);
