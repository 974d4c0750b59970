"""Reads the untidy tables that ports really keep, and says what it had to guess."""
