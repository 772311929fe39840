"""How one run of the model serves many rows. There is no physics here."""
