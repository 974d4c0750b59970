"""The Saved plans page."""
