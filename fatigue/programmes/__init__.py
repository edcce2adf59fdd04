"""Programmes: the work on a network that gives the least cost and risk within a budget."""
