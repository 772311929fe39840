"""How the command ends. docs/files.md has the meaning of each code."""

FAILED = 2
PIPE_CLOSED = 141
