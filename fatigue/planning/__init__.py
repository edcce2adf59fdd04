"""Plan each bridge's next inspection, and tell the users who subscribe."""
