"""Statements that conflict: finding them, breaking them, and putting them into words."""
