"""The Issue page, and all that a viewer sees."""
