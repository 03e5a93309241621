"""The paper's step fit and its kinds of interval. See docs/methods.md."""
