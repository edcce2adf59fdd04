"""Shared parts of all apps: jobs, roles, tokens, users' tables and units.

Private, except for what `core.errors` exports.
"""
