"""The estimators, each declared once."""
