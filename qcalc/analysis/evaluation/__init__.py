"""Comparing predictions with a reference."""
