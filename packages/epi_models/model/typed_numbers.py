"""Numbers as people type them, such as 4 500, 4.000,5 and 4x10^3, and how to write each so that it can be read."""

import re
import unicodedata

_POWER_OF_TEN = r"\s*[xX]?\s*10\s*(?:(?:\^|\*\*)\s*[({]?(?P<power>[-+]?\d+)[)}]?|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))"
_SPACED_EXPONENT = r"\s*[eE]\s*(?P<exponent>[-+]?\s*\d+)"
#: Digits with marks between them, and perhaps a power of ten. The 10 of that power is no group of digits.
_LOOSE = re.compile(
    rf"(?<![\w.])(?P<digits>\d+(?:(?:[.,'_]|\s+(?!10\s*[\^*⁻⁰¹²³⁴⁵⁶⁷⁸⁹]))\d+)*)(?:{_POWER_OF_TEN}|{_SPACED_EXPONENT})?",
    re.ASCII,
)
#: The whole part, in thousands or in lakhs, and then perhaps a decimal mark of another kind, and decimals in threes.
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<mark>[ .,'_])(?:\d{2,3}(?P=mark))*\d{3}|\d+)"
    r"(?:(?!(?P=mark))[.,](?P<decimals>(?:\d{3}[ '_])*\d+))?"
)


def how_to_write(text: str, column: int) -> str | None:
    """Advice for the number in which reading stopped at `column`, or None if it stopped elsewhere.

    >>> how_to_write("4.000,5", 5), how_to_write("b*4x10^3", 3)
    ('write 4.000,5 as 4000.5', 'write 4x10^3 as 4e3')
    """
    plain = re.sub(r"\s", " ", text)
    typed = next((match for match in _LOOSE.finditer(plain) if match.start() < column < match.end()), None)
    if typed is None:
        return None
    digits = " ".join(typed["digits"].split())
    power = typed["power"] or typed["raised"] or typed["exponent"] or ""
    ending = power and "e" + unicodedata.normalize("NFKC", power).replace("−", "-").replace(" ", "")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        decimal, thousands = (digits.replace(",", mark) + ending for mark in (".", ""))
        return f"a comma in a number is ambiguous, so write {decimal} for a decimal point, or {thousands} for thousands"
    if re.fullmatch(r"\d+\.\d+", digits):  # one point is a decimal point, here as everywhere
        return f"write {typed[0]} as {digits}{ending}"
    if not (parts := _GROUPED.fullmatch(digits)):
        return f"{typed[0]} is not one number; write it with one decimal point and no spaces, or add an operator"
    whole, decimals = (re.sub(r"\D", "", parts[name] or "") for name in ("whole", "decimals"))
    return f"write {typed[0]} as {whole}{decimals and '.'}{decimals}{ending}"
