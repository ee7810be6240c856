"""Each module is one benchmark: `python -m benchmarks.load`. docs/benchmarks.md has the figures."""
