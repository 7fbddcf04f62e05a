"""`python -m seaspec` is the `seaspec` command."""

from seaspec.cli import main

if __name__ == "__main__":
    main(prog_name="seaspec")
