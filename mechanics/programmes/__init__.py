"""Choose the work on a network of bridges that gives the least cost and risk within a budget."""
