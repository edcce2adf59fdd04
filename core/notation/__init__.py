"""How numbers and dates are written in users' files.

The table reader and the logger readers each scan their own files, and both follow these rules.
The rules for units are in `core.units`.
"""
