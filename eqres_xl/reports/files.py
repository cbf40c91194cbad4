"""Writing a file whole or not at all, and saying why when it cannot be written."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text

AnyPath: TypeAlias = "str | os.PathLike[str]"

_IS_INPUT = Text(
    "This file is an input, and is never written over. Choose another name for the output.",
    "入力ファイルには上書きできません。出力には別の名前を指定してください。",
)
_NO_FOLDER = Text(
    'The folder "{folder}" does not exist. Create it, or choose another folder.',
    "フォルダー「{folder}」がありません。フォルダーを作成するか、別の場所を指定してください。",
)
_WINDOWS_PATH = 260  # characters; Windows reports a path this long as not found
_NOT_A_FILE = Text(
    "This is a folder or a device, not a file. Give a file name.",
    "フォルダーまたはデバイスが指定されています。ファイル名を指定してください。",
)
_NOT_A_FOLDER = Text(
    "This is a file, not a folder. Give a folder name.",
    "ファイルが指定されています。フォルダー名を指定してください。",
)
_READ_ONLY = Text(
    "The file is read-only. Clear its read-only attribute, or choose another name.",
    "ファイルが読み取り専用です。読み取り専用を解除するか、別の名前を指定してください。",
)
_LOCKED = Text(
    "The file cannot be replaced; it may be open in Excel. Close it, or choose another name.",
    "ファイルを上書きできません。Excel などで開いている場合は閉じるか、別の名前を指定してください。",
)
_FORBIDDEN = Text(
    "You may not write in this folder. Choose another folder.",
    "このフォルダーには書き込めません。別の場所を指定してください。",
)
_DISK_FULL = Text(
    "The disk is full, so the file was not written. Free some space, or choose another drive.",
    "ディスクの空きが足りないため、保存できませんでした。空きを増やすか、別のドライブを指定してください。",
)
_BAD_NAME = Text(
    'The name is too long or holds a character that file names cannot (such as : * ? " < > |). Change it.',
    '名前が長すぎるか、ファイル名に使えない文字（: * ? " < > | など）を含んでいます。名前を変えてください。',
)
_FAILED = Text(
    "The file could not be written ({reason}). Try another name or folder.",
    "ファイルを保存できませんでした（{reason}）。別の名前または場所を指定してください。",
)


class OutputError(InputError):
    """An output that cannot be written. Whatever was at the path before is still there."""


def refusal(path: AnyPath, message: Text) -> OutputError:
    """Return the error that says why `path` cannot be written."""
    return OutputError([Problem(message, Place(os.fspath(path)))])


def check_target(path: AnyPath, inputs: Iterable[object] = ()) -> None:
    """Refuse a path that cannot be written, or that is one of `inputs`. Call it before long work."""
    target = Path(path)
    with _explaining_errors(path):
        if not target.parent.is_dir():
            raise refusal(path, _NO_FOLDER.format(folder=target.parent))
        if not target.exists():
            if not os.access(target.parent, os.W_OK):
                raise refusal(path, _FORBIDDEN)
            return
        if not target.is_file():
            raise refusal(path, _NOT_A_FILE)
        if any(source.exists() and source.samefile(target) for source in _paths(inputs)):
            raise refusal(path, _IS_INPUT)
        if not target.stat().st_mode & 0o222 or not os.access(target, os.W_OK):
            raise refusal(path, _READ_ONLY)
    with _explaining_errors(path, denied=_LOCKED):
        target.open("r+b").close()  # fails on Windows while Excel holds the file


@contextmanager
def writing(path: AnyPath, inputs: Iterable[object] = ()) -> Iterator[BinaryIO]:
    """Yield a temporary file that takes the place of `path` only if the block ends without error."""
    check_target(path, inputs)
    target = Path(path).resolve()
    draft = target.with_name(f".eqres-{os.urandom(4).hex()}.tmp")
    try:
        with _explaining_errors(path), draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file has no mode to keep, and some drives have no modes
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        with _explaining_errors(path, denied=_LOCKED):
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: AnyPath, data: bytes, inputs: Iterable[object] = ()) -> None:
    with writing(path, inputs) as file:
        file.write(data)


def make_folder(path: AnyPath) -> Path:
    """Create an output folder, with its parents, unless it is there."""
    folder = Path(path)
    with _explaining_errors(path):
        if folder.exists() and not folder.is_dir():
            raise refusal(path, _NOT_A_FOLDER)
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def _paths(sources: Iterable[object]) -> Iterator[Path]:
    """Yield the files among a job's sources, which may also be lists, tables in memory or None."""
    for source in sources:
        if isinstance(source, str | os.PathLike):
            yield Path(source)
        elif isinstance(source, list | tuple):
            yield from _paths(source)


@contextmanager
def _explaining_errors(path: AnyPath, denied: Text = _FORBIDDEN) -> Iterator[None]:
    """Turn an OSError into an OutputError. `denied` is the message for a lack of permission."""
    try:
        yield
    except OSError as error:
        reasons: dict[int | None, Text] = {
            errno.EACCES: denied,
            errno.EPERM: denied,
            errno.EBUSY: _LOCKED,
            errno.EROFS: _FORBIDDEN,
            errno.ENOSPC: _DISK_FULL,
            errno.EDQUOT: _DISK_FULL,
            errno.EINVAL: _BAD_NAME,
            errno.ENAMETOOLONG: _BAD_NAME,
        }
        if error.errno == errno.ENOENT and len(str(Path(path).absolute())) >= _WINDOWS_PATH:
            raise refusal(path, _BAD_NAME) from error
        message = reasons.get(error.errno) or _FAILED.format(reason=error.strerror or str(error))
        raise refusal(path, message) from error
