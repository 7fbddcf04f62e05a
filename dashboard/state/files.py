"""Uploads held in memory."""

import hashlib
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

from seaspec.dashboard import memory
from seaspec.io.records import group_sources
from seaspec.io.records.record import Setup
from seaspec.io.records.setup import dump_setup, parse_setup
from seaspec.io.source import Upload


@dataclass(frozen=True)
class Files:
    """Files and the text of their setup. Two are equal when their content is."""

    uploads: tuple[Upload, ...] = field(compare=False, repr=False)
    setup_text: str = field(compare=False)
    key: str  # a hash of it all
    truth: str = field(default="", compare=False, repr=False)  # on the lecturer's side of an exercise

    @classmethod
    def of(cls, uploads: Iterable[Upload], setup: Setup | None = None, truth: str = "") -> "Files":
        """Hashing takes a while, so this belongs in a job."""
        uploads = tuple(uploads)
        setup_text = dump_setup(setup) if setup else ""
        hashes = [(upload.name, hashlib.sha256(upload.content).digest()) for upload in uploads]
        key = hashlib.sha256(ascii((hashes, setup_text, truth)).encode()).hexdigest()
        return cls(uploads, setup_text, key, truth)

    @property
    def setup(self) -> Setup:
        """A fresh copy of the setup."""
        return parse_setup(Upload("setup.toml", self.setup_text.encode())) if self.setup_text else {}

    @property
    def label(self) -> str:
        """The name of the first file that is no mere companion, and how many more there are."""
        more = len(self.uploads) - 1
        return group_sources(self.uploads)[0].name + (f" and {more} more" if more else "")


def room_to_read(uploads: Iterable[Upload]) -> AbstractContextManager[None]:
    """Wait for the memory that reading these files takes, or raise an InputError."""
    return memory.reserve(memory.to_read(sum(len(upload.content) for upload in uploads)))
