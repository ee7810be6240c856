"""The NVH serialization (appendix A.2)."""
