"""The formulations that the thesis measures its own against."""
