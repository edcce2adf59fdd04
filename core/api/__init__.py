"""Shared parts of the REST endpoints: tokens, roles, access by line, paging and errors."""
