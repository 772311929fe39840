"""`natconv serve`: a page on the user's own machine. It edits a config, and shows what that gives."""
