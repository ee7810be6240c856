"""A store on disk: immutable generations, and a pointer to the one that is published."""
