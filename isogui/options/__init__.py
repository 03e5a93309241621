"""The options of an analysis, each declared once for its keyword, its flag and the copied line."""
