"""The built-in format: instance and result files in JSON. It registers like any plugin."""

from matchproof._audit import is_stored_result
from matchproof._declarations import Format
from matchproof._errors import InputError
from matchproof._hookspecs import hookimpl
from matchproof._instances import from_json, to_json
from matchproof._protocols import Instance
from matchproof._result import Result
from matchproof.files._json import render
from matchproof.files._sources import Inputs


def _recognises(inputs: Inputs) -> int:
    """Take any lone JSON file, but yield one with no `problem` to a format that knows it."""
    source, *others = inputs.sources
    if others or source.role is not None or not source.looks_like_json():
        return 0
    data = source.json()
    return 100 if isinstance(data, dict) and isinstance(data.get("problem"), str) else 1


def _read(inputs: Inputs) -> Instance:
    source, *others = inputs.sources
    if others:
        raise InputError(f"{others[0]}: a JSON instance is one file. Leave this one out.")
    with source.blamed():
        data = source.json()
        if is_stored_result(data):
            raise InputError("this is a result, not an instance. Give it as --result.")
        if isinstance(data, dict) and inputs.problem is not None:
            data = {"problem": inputs.problem} | data
        return from_json(data)


def _write_instance(instance: Instance, extension: str) -> bytes:
    return render(to_json(instance)).encode()


def _write_result(result: Result, extension: str) -> bytes:
    return render(result.to_json()).encode()


@hookimpl
def matchproof_formats() -> list[Format]:
    """Declare the format."""
    return [
        Format(
            name="json",
            summary="Instances and results of every problem, with nothing lost.",
            extensions=".json",
            recognises=_recognises,
            read=_read,
            write_instance=_write_instance,
            write_result=_write_result,
        )
    ]
