"""Gathers the entries' pages and verdicts, and has the manual built from them."""

from collections.abc import Sequence
from pathlib import Path

from ..publish.manual import Chapter, build_manual
from .entries import catalogue, topic_title
from .places import SOURCE
from .records import Record, digest_of

_FIRST_TOPICS = ("truss", "shell", "beam")
_CODE = ("problems", "derivations", "codegen", "generated", "verify", "publish", "cli")


def write_manual(records: Sequence[Record], folder: Path, *, force: bool = False) -> Path:
    """Build the manual in the folder, and return its first page."""
    present = {record.entry.topic for record in records}
    topics = [topic for topic in _FIRST_TOPICS if topic in present]
    chapters = [
        Chapter(
            topic,
            topic_title(topic),
            [(r.verdict(), r.page) for r in records if r.entry.topic == topic],
        )
        for topic in [*topics, *sorted(present - set(topics))]
    ]
    code = sorted(path for package in _CODE for path in (SOURCE / package).rglob("*.py"))
    return build_manual(
        chapters,
        SOURCE,
        folder,
        code_digest=digest_of(code),
        is_whole=len(records) == len(catalogue()),
        force=force,
    )
