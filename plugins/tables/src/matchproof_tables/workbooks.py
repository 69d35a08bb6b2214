"""xlsx, xls and ods, through calamine, after checking that they will fit in memory."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, NoReturn

import matchproof as mp
from matchproof.files import warn

LARGEST_UNPACKED = 512 * 2**20
MOST_CELLS = 20_000_000  # calamine holds a sheet as a rectangle, however sparse it is.

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>"""
)
_XLSX_NO_VALUE = re.compile(
    rb'<c r="([A-Z]{1,3}\d{1,7})"(?:[^<>]*? t="e"|'
    rb'(?![^<>]*t="str")[^<>/]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>|</c>))'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)((?:\s[^<>]*)?)>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")


def is_workbook(data: bytes) -> bool:
    """Tell a workbook by its first bytes, whatever it is called."""
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes) -> list[tuple[str, list[list[Any]]]]:
    """Return the title and the rows of each visible sheet."""
    import python_calamine as calamine

    if data.startswith(_ZIP) or zipfile.is_zipfile(io.BytesIO(data)):
        _check_size(data)
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            (sheet.name, book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False))
            for sheet in book.sheets_metadata
            if sheet.visible == calamine.SheetVisibleEnum.Visible
            and sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
    except calamine.PasswordError:
        raise mp.InputError("it is locked with a password. Save a copy without one.") from None
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in Rust is not an Exception.
        _damaged(error)


def column_number(letters: str) -> int:
    """Return the number, from 1, of a column such as `AB`."""
    return sum((ord(each) - ord("A") + 1) * 26**at for at, each in enumerate(letters.upper()[::-1]))


def _damaged(error: BaseException) -> NoReturn:
    cause = f"it is not a workbook that can be read ({error})"
    raise mp.InputError(f"{cause}. Save it again as xlsx or CSV.") from None


def _check_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                raise mp.InputError(
                    f"it unpacks to more than {LARGEST_UNPACKED // 2**20} MB, which is the limit. "
                    "Save the sheets that matter as CSV."
                )
            # Reading each member to its stated size fails the checksum of one that understates it.
            cells = sum(
                _cells(archive.open(each).read(each.file_size + 1)) for each in archive.infolist()
            )
    except mp.InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError) as error:
        _damaged(error)
    if cells > MOST_CELLS:
        raise mp.InputError(
            f"its sheets span {cells:,} cells, and the limit is {MOST_CELLS:,}. Delete any stray "
            "cell far from the table, or save the sheets as CSV."
        )


def _cells(xml: bytes) -> int:
    """Count the cells from each sheet's corner to its furthest value, and warn of lost values."""
    found = _XLSX_NO_VALUE.search(xml)
    if found:
        warn(
            f"the workbook's cell {found[1].decode()} holds an error, or a formula with no saved "
            "value. Such cells count as blank."
        )
    letters = set()
    height = 0
    for found in _XLSX_CELL.finditer(xml):
        letters.add(found[1])
        height = max(height, int(found[2]))
    width = max((column_number(each.decode()) for each in letters), default=0)
    return width * height + sum(_ods_areas(xml))


def _ods_areas(xml: bytes) -> Iterator[int]:
    row = column = width = height = 0
    for found in _ODS_TAG.finditer(xml):
        repeats = _ODS_REPEATS.search(found[2])
        times = 1 if repeats is None else int(repeats[1])
        if found[1] == b"table":
            yield width * height
            row = column = width = height = 0
        elif found[1] == b"table-row":
            row = row + times
            column = 0
        else:
            column += times
            if b"value" in found[2] or b"formula" in found[2]:
                width = max(width, column)
                height = row
    yield width * height
