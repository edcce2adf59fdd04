"""Assess details and bridges, and store the results."""
