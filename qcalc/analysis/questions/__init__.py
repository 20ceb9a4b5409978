"""The questions that users ask, one a file. The other folders of `analysis` do their work."""
