"""`python -m seaspec.dashboard.server`."""

from seaspec.dashboard.server.command import main

main()
