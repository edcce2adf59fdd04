"""Permanent loggers: receiving their data, watching their state, and keeping their files few."""
