"""Vehicles, trains and traffic histories.

Private, except for what `traffic.catalogue` exports.
"""
