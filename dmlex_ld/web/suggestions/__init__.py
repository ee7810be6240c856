"""The routes that write: readers' suggestions, and their review. They are off by default."""
