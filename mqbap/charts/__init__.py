"""Plan in, Plotly figure out. Figures are plain dicts, which build far faster than objects."""
