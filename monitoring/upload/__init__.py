"""Accept logger files, and show how they were understood."""
