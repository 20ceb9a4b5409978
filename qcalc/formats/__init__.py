"""Readers and writers, one format a file. `catalogue` lists the formats of networks."""
