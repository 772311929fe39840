"""From the user's headers to our columns."""
