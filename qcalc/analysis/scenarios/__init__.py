"""Counting scenarios, refining towards them, and giving them values."""
