"""Utilities that know nothing of calculi: the cache, output files, free memory and HTML."""
