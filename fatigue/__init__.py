"""The ledger, assessments and what is built on them.

Private: programs use the REST API and the commands.
"""
