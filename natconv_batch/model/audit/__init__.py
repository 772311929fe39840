"""What an audit adds to a row's heat loss: its cost, its hazards, and what to do about it."""
