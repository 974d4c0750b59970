"""The Looking back page."""
