"""Text as search compares it."""

import re
import unicodedata

from dmlex_ld.model.node import Node

# Letters whose stroke or ligature Unicode does not take apart, and marks that are no letters.
PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "ς": "σ"}
    # Arabic and Hebrew letters that keyboards and writers put for one another, and katakana.
    | dict(zip("ٱةىیکךםןףץ", "اهييكכמנפצ", strict=True))
    | {chr(code): chr(code - 0x60) for code in range(ord("ァ"), ord("ヶ") + 1)}
    | dict.fromkeys("’‘ʼ´`", "'")
    | dict.fromkeys("‐‑–", "-")
    | dict.fromkeys("\u00ad\u0640\u200b\u200c\u200d\u200e\u200f\u2060", "")
)
# Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han.
_UNSPACED = "\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\U00020000-\U000323af"
UNSPACED_CHARACTER = re.compile(f"[{_UNSPACED}]")


def folded(text: str) -> str:
    """Return text without case, accents, and differences of Unicode form."""
    if text.isascii():
        return text.lower().replace("`", "'")
    decomposed = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    bare = "".join(c for c in decomposed.translate(PLAIN) if not unicodedata.combining(c))
    return unicodedata.normalize("NFC", bare)


def _keyboard_letters() -> dict[str, str]:
    """A letter with a hook, bar or the like is typed as the one that its Unicode name has."""
    names = {chr(code): unicodedata.name(chr(code), "") for code in range(0x180, 0x2B0)}
    found = {c: re.match(r"LATIN .*?\b([A-Z])\b", name) for c, name in names.items()}
    table = {c: match[1].lower() for c, match in found.items() if match and folded(c) == c}
    table |= dict(zip("əǝɑɒɩʊʋɣɤβðχŋʒ", "eeaaiuvgobdxnz", strict=True))
    return table | {"ʃ": "sh", "θ": "th", "þ": "th"} | dict.fromkeys("ʔɂʕʻʽʾʿꞌˈˌːǀǁǂǃ", "")


KEYBOARD = _keyboard_letters()


def as_typed(key: str) -> str:
    """Return a folded word as a plain keyboard gives it: "~ɓa'a" is typed "baa"."""
    if key.isascii() and key.isalnum():
        return key
    letters = "".join(KEYBOARD.get(c, c) for c in key)
    kept = (c for c in letters if c == " " or unicodedata.category(c)[0] in "LNM")
    return " ".join("".join(kept).split())


def words_in(text: str) -> list[str]:
    """Return the folded words. Where a script has no spaces, each character gets one."""
    key = folded(text)
    spaced = "".join(c if c.isalnum() or unicodedata.category(c)[0] == "M" else " " for c in key)
    return [" ".join(UNSPACED_CHARACTER.sub(r" \g<0> ", word).split()) for word in spaced.split()]


def without_placeholders(node: Node) -> str:
    text = node.text(node.type.marked or "text")
    markers = node.all("placeholderMarker")
    spans = [range(m.number("startIndex") or 0, m.number("endIndex") or 0) for m in markers]
    kept = (c for index, c in enumerate(text) if not any(index in span for span in spans))
    return " ".join("".join(kept).split())
