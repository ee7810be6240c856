"""Readers' suggestions, and the accounts of those who review them."""
