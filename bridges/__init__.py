"""The inventory: lines, bridges, members and details.

Private: programs use the REST API and the commands.
"""
