"""The shapes that a table is saved in, each read as sheets of plain cells."""
