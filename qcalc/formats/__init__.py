"""Readers and writers, one format a file. `calculi` and `networks` choose between them."""
