"""Guesses what a column, marker or element holds, and in which language."""
