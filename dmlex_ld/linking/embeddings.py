"""Compares texts by their meaning, with a sentence-embedding model. Needs the extra `semantic`."""

import os
import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import Any

from dmlex_ld.findings import UsageError, quoted
from dmlex_ld.linking.glosses import Gloss, gloss_of
from dmlex_ld.linking.words import Item
from dmlex_ld.progress import track

_EXAMPLE = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
_is_hub_name = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?", re.ASCII).fullmatch
_BATCH = 128
_TRIAL = (
    ("a metal coil that returns to its shape", "an elastic spiral of wire"),
    ("the season after winter", "the time of year when plants begin to grow"),
    ("a place where water flows out of the ground", "the source of a stream"),
    ("a sudden jump", "the act of leaping upwards"),
)
"""One word as two dictionaries might define it, to show the range of a model's cosines."""


class SentenceModel:
    """A model from a folder or the Hugging Face hub. It embeds each text once."""

    def __init__(self, name_or_folder: str | os.PathLike[str]) -> None:
        self._encoder = _load(name_or_folder)
        self._vectors: dict[str, Any] = {}
        self.embed(text for pair in _TRIAL for text in pair)
        cosines = {(a, b): self.cosine(a, b) for a, _ in _TRIAL for _, b in _TRIAL}
        self.trial_cosines = list(cosines.values())
        self._unrelated = fmean(cosine for pair, cosine in cosines.items() if pair not in _TRIAL)

    def embed(self, texts: Iterable[str]) -> None:
        """Embed texts ahead of their use, which is much quicker than one at a time."""
        new = [text for text in dict.fromkeys(texts) if text and text not in self._vectors]
        # Texts of one length need no padding.
        new.sort(key=len)
        pending = iter(track(new, "Embedding", unit="texts"))
        while batch := list(islice(pending, _BATCH)):
            vectors = self._encoder.encode(
                batch, normalize_embeddings=True, show_progress_bar=False
            )
            self._vectors.update(zip(batch, vectors, strict=True))

    def cosine(self, one: str, other: str) -> float:
        if one not in self._vectors or other not in self._vectors:
            self.embed((one, other))
        return float(self._vectors[one] @ self._vectors[other])

    def compare_definitions(self, ours: Item, theirs: Item) -> float:
        """Return 0 for definitions that are unrelated or missing, and up to 1 for equal ones."""
        one, other = gloss_of(ours).definitions, gloss_of(theirs).definitions
        if not (one and other):
            return 0
        above_chance = self.cosine(one, other) - self._unrelated
        if above_chance <= 0 or self._unrelated >= 1:
            return 0
        return min(1, above_chance / (1 - self._unrelated))


def text_to_embed(gloss: Gloss) -> str:
    return gloss.definitions or "; ".join(text for _, text in gloss.translations)


def _load(name_or_folder: str | os.PathLike[str]) -> Any:
    name = os.fspath(name_or_folder)
    is_folder = bool(name) and Path(name).is_dir()
    may_be_name = isinstance(name_or_folder, str) and _is_hub_name(name) and not Path(name).exists()
    if not (is_folder or may_be_name):
        raise UsageError(
            f"the model {quoted(name)} is neither a folder nor a name such as {_EXAMPLE}"
        )
    try:
        from sentence_transformers import SentenceTransformer
    except ImportError as error:
        raise UsageError(
            f'a model needs the extra "semantic". In the clone of dmlex-ld, run: '
            f'pip install ".[semantic]" ({error})'
        ) from error
    try:
        return SentenceTransformer(name, trust_remote_code=False)
    # The hub's client, the tokenizers and each format of weights have their own exceptions.
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        if is_folder:
            problem = f"the folder {quoted(name)} holds no sentence-embedding model that loads"
        else:
            problem = (
                f"there is no folder {quoted(name)}, and no model of that name could be loaded "
                "from the Hugging Face hub; check the name and your connection"
            )
        raise UsageError(f"{problem} ({cause})") from error
