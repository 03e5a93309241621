"""The questions. They see an analysis's curve and noise, and never ask which estimator it has."""
