"""Read the inputs of an assessment from the database."""
