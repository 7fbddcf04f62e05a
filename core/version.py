"""The release number, recorded in every export."""

VERSION = "0.1.0"
