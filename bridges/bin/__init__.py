"""The bin: deleted lines, bridges, members and details, which can be restored for 30 days.

Deleted rows leave their tables, so no query has to know of the bin and their codes are free again.
They are kept as data in the bin's own tables, which a backup carries like any other.
"""
