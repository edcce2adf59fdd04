"""Factories, sample data and servers that the tests share."""
