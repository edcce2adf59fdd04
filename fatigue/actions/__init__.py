"""Actions: the work that the results call for, and the work that people add."""
