"""The user's options, checked and in our units."""
