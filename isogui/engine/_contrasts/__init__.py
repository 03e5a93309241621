"""Tests and intervals for contrasts of the rows, under the noise model.

A contrast is a weighted sum of the rows' residuals. Unlike the monotone fit it is linear, so its
variance can be estimated directly, at a cost in step with the number of rows.
"""
