"""The work, its history, saving and searches: all that a planner can do, with no Streamlit."""
