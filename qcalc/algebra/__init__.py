"""Calculi and their relations. Inside qcalc a relation is a mask: bit b is base relation b."""
