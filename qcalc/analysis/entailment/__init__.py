"""What follows from statements: minimal labels, and the statements that others entail."""
