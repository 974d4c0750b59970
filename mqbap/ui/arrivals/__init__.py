"""The parts of the Arrivals page."""
