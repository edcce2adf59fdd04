"""Prepare and check the samples of a logger file. Nothing here uses the database."""
