"""What every app uses: jobs, roles and tokens, users' tables and units.

Private, except for what `core.errors` exports.
"""
