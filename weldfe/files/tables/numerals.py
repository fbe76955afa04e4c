"""Numbers as spreadsheets and people spell them."""

import re
import unicodedata

MARKS = (".", ",")

_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "×": "x"})
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+")
_MISSING = re.compile(
    r"[-+]?(nan|inf|infinity|∞)|n[./]?a\.?|null|none|missing|error|err|#[a-z/0]+[!?]?(?<!#)|#{3,}", re.I
)


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<fraction>\d*))?"
        r"(?:(?:[eEdD]| ?[x*·] ?10\^)(?P<power>[-+]?\d+))?(?P<minus>-?) ?(?P<unit>(?:[^\W\d]|[%°]).*)?"
    )


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def plain(text: str) -> str:
    """Text without full-width forms, no-break spaces or typographic signs. 10⁶ becomes 10^6."""
    if not text.isascii():
        text = _RAISED.sub(r"^\g<0>", text.replace("º", "°"))
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("\u200b", "")
    return text.strip()


def quantity(cell: str, mark: str) -> tuple[float, str] | None:
    """The number in a cell and the text after it, if `mark` is the decimal mark. None if there is none."""
    text = plain(cell)
    if text.startswith("(") and text.endswith(")"):  # the accountant's minus
        text = "-" + text[1:-1]
    match = _SPELLINGS[mark].fullmatch(text)
    if not match or (match["sign"] and match["minus"]):
        return None
    whole = match["whole"].replace(match["group"], "") if match["group"] else match["whole"]
    sign = match["sign"] or match["minus"]
    return float(f"{sign}{whole or 0}.{match['fraction'] or 0}e{match['power'] or 0}"), match["unit"] or ""


def is_missing(cell: str) -> bool:
    """Whether a cell is a word that programs write where a number is lacking."""
    return bool(_MISSING.fullmatch(plain(cell)))


def proven_mark(cell: str) -> str | None:
    """The decimal mark, if the cell is a number under one mark only."""
    if cell.isdigit():
        return None
    fitting = [mark for mark in MARKS if quantity(cell, mark)]
    return fitting[0] if len(fitting) == 1 else None


def is_ambiguous(cell: str) -> bool:
    """Whether the two marks read different numbers, as in 1,234."""
    if cell.isdigit():
        return False
    by_point, by_comma = quantity(cell, "."), quantity(cell, ",")
    return bool(by_point and by_comma and by_point != by_comma)
