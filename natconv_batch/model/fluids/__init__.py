"""Fluids: their properties, and the checks on where those hold."""
