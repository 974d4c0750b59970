"""Scenario in, plan out. `solve.py` is the front door, and each method has a file."""
