"""A project file: the recipes of a whole site, from which `build` makes its store."""
