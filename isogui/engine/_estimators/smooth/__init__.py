"""The smooth monotone curve or surface. See docs/smooth.md."""
