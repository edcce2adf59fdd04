"""Estimate the fatigue life used from the inventory alone, and rank the network by it."""
