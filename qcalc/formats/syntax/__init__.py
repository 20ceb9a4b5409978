"""The syntaxes under the formats: our grammars, JSON, Lisp and XML."""
