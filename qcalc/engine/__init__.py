"""The solving methods, one a file, and the choice between them in `api`."""
