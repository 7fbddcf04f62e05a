"""Where the server listens."""

USUAL_PORT = 5006
