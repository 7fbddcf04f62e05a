"""A file input that counts bytes on the server as they arrive."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from seaspec.io.source import Upload

CHUNK_BYTES = 2_000_000
MOST_FILES = 2_000
LONGEST_NAME = 200


class Uploader(pmui.FileInput):
    """Hands the files to `received`, or a reason to `refused`, and keeps nothing."""

    def __init__(
        self,
        label: str,
        most_bytes: int,
        received: Callable[[list[Upload]], None],
        refused: Callable[[str], None],
        **options: Any,
    ) -> None:
        options = {"multiple": True, "sizing_mode": "stretch_width", "margin": (6, 10)} | options
        super().__init__(label=label, uploaded_label=label, chunk_size=CHUNK_BYTES, **options)
        self._most_bytes, self._received, self._refused = most_bytes, received, refused
        self._reset()

    def _reset(self) -> None:
        self._arrived: list[tuple[str, list[bytes]]] = []
        self._bytes, self._over = 0, False

    def _handle_msg(self, msg: Any) -> None:
        if msg["status"] == "initializing":
            self._reset()
        elif msg["status"] == "upload_event" and not self._over:
            self._take(msg)
        elif msg["status"] == "finished":
            self._send_msg({"status": "finished"})
            uploads, over = [Upload(name, b"".join(chunks)) for name, chunks in self._arrived], self._over
            self._reset()
            if uploads:
                self._received(uploads)
            elif not over:
                self._refused("That file is empty. Check that it was copied whole, and upload it again.")

    def _take(self, msg: Any) -> None:
        if msg["chunk"] == 1 or not self._arrived:
            name = "".join(filter(str.isprintable, str(msg["name"])[-LONGEST_NAME:]))
            self._arrived.append((name, []))
        self._arrived[-1][1].append(memoryview(msg["data"]).tobytes())
        self._bytes += max(len(self._arrived[-1][1][-1]), 100)
        promised = (msg["total_chunks"] - 1) * CHUNK_BYTES
        if max(self._bytes, promised) > self._most_bytes or len(self._arrived) > MOST_FILES:
            self._arrived, self._over = [], True
            self._refused(
                f"That upload is past this server's limit of {self._most_bytes / 1e6:g} MB or "
                f"{MOST_FILES:,} files. Upload a part of it, or use the seaspec command, which has no such "
                "limit."
            )
