"""Fatigue assessments, and the analyses, plans and reports that are built on them.

Private: programs use the REST API and the commands.
"""
