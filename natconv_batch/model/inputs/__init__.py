"""Which cell wins, which default applies, and what looks like a typing error."""
