"""What a plan means: its figures, its differences from another, and what-ifs."""
