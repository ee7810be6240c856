"""Runs one target under atheris: python -m fuzz TARGET [libFuzzer options]."""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

from fuzz import TARGETS


def main(name="", *options):
    if name not in TARGETS:
        sys.exit(f"usage: python -m fuzz {{{','.join(TARGETS)}}} [libFuzzer options]")
    try:
        import atheris
    except ImportError:
        sys.exit('fuzzing needs atheris: pip install ".[fuzz]"')

    with atheris.instrument_imports(include=["dmlex_ld", "fuzz"]):
        target = import_module(f"fuzz.{name}")
        for seed in target.SEEDS:  # Readers are imported on first use.
            with tempfile.TemporaryDirectory() as scratch:
                target.check(seed, Path(scratch))

    # libFuzzer exits without unwinding, so what it finds and its corpus stay here.
    folder = Path(tempfile.mkdtemp(prefix=f"fuzz-{name}-"))
    corpus, scratch, tokens = folder / "corpus", folder / "scratch", folder / "tokens"
    corpus.mkdir()
    scratch.mkdir()
    for number, seed in enumerate(target.SEEDS):
        (corpus / f"seed-{number}").write_bytes(seed)
    escaped = ("".join(f"\\x{byte:02x}" for byte in token.encode()) for token in target.TOKENS)
    tokens.write_text("".join(f'"{token}"\n' for token in escaped))
    defaults = [f"-dict={tokens}", f"-artifact_prefix={folder}/", "-timeout=10", "-max_len=4096"]
    atheris.Setup(
        [sys.argv[0], *defaults, *options, str(corpus)], lambda data: target.check(data, scratch)
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
