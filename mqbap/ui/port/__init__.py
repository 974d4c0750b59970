"""The Port page."""
