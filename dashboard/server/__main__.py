"""`python -m seaspec.dashboard.server`."""

from seaspec.dashboard.server.command import main

if __name__ == "__main__":
    main()
