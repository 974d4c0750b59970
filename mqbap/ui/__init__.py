"""The dashboard: its state, and the parts that the scripts in pages/ put on screen."""
