"""Files as bytes: opening and decoding input."""
