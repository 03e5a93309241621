"""The noise model. Spread, shape, overdispersion, clusters and series each have one module."""
