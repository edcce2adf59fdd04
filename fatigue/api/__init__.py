"""The REST endpoints for bridges and details, with their results."""
