"""Read text however it was saved, and write files whole or not at all."""

import codecs
import os
import re
import stat
import uuid
from pathlib import Path

from rfamp.errors import InputError

PathLike = str | os.PathLike[str]


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError("this is a folder; name a file in it", file=path)
        with path.open("rb") as stream:
            data = stream.read(limit_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path", file=path) from None
    if len(data) > limit_bytes:
        raise InputError(
            f"the file is over the limit of {limit_bytes / 1e6:g} MB; is it the right one?",
            file=path,
        )
    return data


def decode(data: bytes) -> str:
    """Text with plain newlines, from UTF-8, UTF-16, UTF-32 or the Western Windows code page."""
    head = data[:200]
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.rstrip("\x1a\x00").lstrip("\ufeff")
    if "\x00" in text:  # some analysers end a serial number or a title with one
        if re.search(r"[\x01-\x08\x0e-\x19]", text):
            raise InputError("this is not a text file; is it the right one?")
        text = text.replace("\x00", "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit_bytes: int) -> str:
    try:
        return decode(read_bytes(path, limit_bytes))
    except InputError as error:
        raise InputError(error.message, file=path) from None


def refuse_existing(path: Path, overwrite: bool) -> None:
    """Call this before long work too, so that the refusal comes first."""
    if not overwrite and os.path.lexists(path):
        raise InputError("the file exists; choose another name, or add --force", file=path)


def write_file(path: Path, content: str | bytes, *, overwrite: bool) -> Path:
    """Write beside the target and then rename, so that no reader meets half a file."""
    refuse_existing(path, overwrite)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a pipe or device must not be replaced
            path.write_bytes(data)
            return path
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".rfamp-{uuid.uuid4().hex}")
        try:
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}); choose another place", file=path
        ) from None
    return path
