"""Write by extension, all or nothing, and never over an input."""

import contextlib
import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from matchproof._declarations import Format
from matchproof._errors import InputError
from matchproof._protocols import Instance
from matchproof._result import Result
from matchproof.files._losses import check_nothing_lost
from matchproof.files._reading import FilePath, format_for, guarded


def write(subject: Instance | Result, path: FilePath, sparing: Iterable[Path] = ()) -> list[Path]:
    """Write an instance or a result, in the format that the path's ending names.

    An instance that would not read back the same is refused, and so is a path in `sparing`.
    Returns the files written: more than one if the format needs companions.
    """
    target = Path(path)
    is_result = isinstance(subject, Result)
    spared = list(sparing)
    writer = writer_for(target, is_result=is_result)
    try:
        function = writer.write_result if is_result else writer.write_instance
        made = guarded(writer, function, subject, target.suffix.lower())
        files = {target: made} if isinstance(made, bytes) else _with_companions(target, made)
        if not isinstance(subject, Result) and target.suffix.lower() != ".json":
            check_nothing_lost(subject, files)
    except InputError as error:
        raise error.at(target) from None
    for each in files:
        check_target(each, spared)
        if each != target and os.path.lexists(each) and not os.path.lexists(target):
            raise InputError(f"{each}: it exists, and {target} needs its name. Use another name.")
    for each, data in files.items():
        write_bytes(data, each)
    return list(files)


def _with_companions(target: Path, made: Mapping[str, bytes]) -> dict[Path, bytes]:
    own = target.suffix.lower()
    return {
        target if each == own else target.with_suffix(each): data for each, data in made.items()
    }


def writer_for(path: Path, *, is_result: bool) -> Format:
    """Return the format that would write a path."""
    ability, noun = ("write_result", "a result") if is_result else ("write_instance", "an instance")
    try:
        return format_for(path.suffix.lower(), ability, f"write {noun} to")
    except InputError as error:
        raise error.at(path) from None


def check_target(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any long work, a path that is an input or cannot be a file."""
    for given in inputs:
        with contextlib.suppress(OSError):
            if path.samefile(given):
                raise InputError(
                    f"{path}: this is an input, so it is not overwritten. Use another name."
                )
    if os.path.isdir(path):
        raise InputError(f"{path}: this is a folder. Name a file.")
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: there is no folder {path.parent}. Make it first.")


def write_bytes(data: bytes, path: FilePath, sparing: Iterable[Path] = ()) -> None:
    """Replace a file in one step, so that a failure leaves what was there.

    A path in `sparing` is refused.
    """
    check_target(Path(path), sparing)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".matchproof-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}). Close it if it is open, or use "
            "another place."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
