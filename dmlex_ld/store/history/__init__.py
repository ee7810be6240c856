"""A dataset's earlier versions. Only what a load replaces is kept: the rest is in the index."""
