"""`python -m benchmarks` is the main one. docs/benchmarks.md has the figures."""
