"""Gathers the entries' pages and verdicts, and has the manual built from them."""

from collections.abc import Sequence
from pathlib import Path

from ..publish.manual import Chapter, build_manual
from .cache import EntryFolder, digest_of
from .entries import catalogue, topic_title
from .places import ROOMS, SOURCE, cache_folder

_FIRST_TOPICS = ("truss", "shell", "beam", "frame", "plate", "track")


def assemble_manual(done: Sequence[EntryFolder], folder: Path, *, force: bool = False) -> Path:
    """Build the manual in the folder, and return its first page."""
    present = {item.entry.topic for item in done}
    topics = [topic for topic in _FIRST_TOPICS if topic in present]
    chapters = [
        Chapter(
            topic,
            topic_title(topic),
            [(item.verdict(), item.page) for item in done if item.entry.topic == topic],
        )
        for topic in [*topics, *sorted(present - set(topics))]
    ]
    code = sorted(path for room in ROOMS for path in (SOURCE / room).rglob("*.py"))
    return build_manual(
        chapters,
        SOURCE,
        folder,
        seal=cache_folder(folder) / "manual.seal",
        code_digest=digest_of(code),
        is_whole=len(done) == len(catalogue()),
        force=force,
    )
