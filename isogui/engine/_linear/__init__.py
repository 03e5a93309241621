"""Linear models: one spline basis, one IRLS and one sandwich."""
