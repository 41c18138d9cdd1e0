"""What a certificate needs that no session knows: who, for whom, and the standards' own papers."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import msgspec

from ..errors import InputError
from ..files.text import read_text
from ..files.toml import parse_toml, toml_string

ShortText = Annotated[str, msgspec.Meta(max_length=200)]
Text = Annotated[str, msgspec.Meta(max_length=2000)]


class _DetailsTable(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Party(_DetailsTable, frozen=True):
    name: ShortText = ""
    address: Annotated[str, msgspec.Meta(max_length=600)] = ""
    country: ShortText = ""


class Item(_DetailsTable, frozen=True):
    serial: ShortText | int = ""
    model: ShortText = ""
    maker: ShortText = ""


class StandardDetails(_DetailsTable, frozen=True):
    certificate: ShortText | int = ""
    due: Any = ""
    serial: ShortText | int = ""
    issued_by: ShortText = ""


class Details(_DetailsTable, frozen=True):
    number: Annotated[str, msgspec.Meta(max_length=60)] | int = ""
    authorised_by: ShortText = ""
    conditions: Text = ""
    laboratory: Party = Party()
    customer: Party = Party()
    item: Item = Item()
    standards: dict[str, StandardDetails] = {}
    date: Any = ""
    """Of the calibration, which a table does not tell."""
    remarks: Text = ""


def date_of(written: object, key: str) -> dt.date | None:
    """With or without quotation marks."""
    if _blank(written):
        return None
    try:
        return dt.datetime.fromisoformat(str(written).strip()).date()
    except ValueError:
        raise InputError(f"`{key}` must be a date such as 2027-05-01, not {written}") from None


def _blank(value: object) -> bool:
    return not str(value).strip(" \t\n….")


def missing(details: Details, standards: Iterable[str], serial: str, dated: bool) -> Iterator[str]:
    """The keys that are still to be filled in."""
    wanted: dict[str, object] = {
        "number": details.number,
        "authorised_by": details.authorised_by,
        "conditions": details.conditions,
        "date": dated or details.date,
        "laboratory.name": details.laboratory.name,
        "laboratory.address": details.laboratory.address,
        "laboratory.country": details.laboratory.country,
        "customer.name": details.customer.name,
        "customer.address": details.customer.address,
        "item.serial": serial or details.item.serial,
    }
    for name in standards:
        own = details.standards.get(name, StandardDetails())
        wanted[f"standards.{name}.certificate"] = own.certificate
        wanted[f"standards.{name}.due"] = own.due
    return (key for key, value in wanted.items() if _blank(value))


def read_details(path: Path) -> Details:
    details = parse_toml(read_text(path), str(path), Details)
    for key, party in (("laboratory", details.laboratory), ("customer", details.customer)):
        if not (_blank(party.country) or re.fullmatch("[A-Za-z]{2}", party.country.strip())):
            raise InputError(f"{path}: `{key}.country` takes two letters, such as DE or RU")
    return details


def template(standards: Mapping[str, str], serial: str, dated: bool) -> str:
    """A file to fill in. `standards` has the model of each, by its name."""
    date = 'date = ""           # When the readings were taken, such as 2026-05-01'
    lines = [
        "# The details of a calibration certificate. Fill in each empty value.",
        'number = ""         # It stands on every page, and must be your only one like it',
        'authorised_by = ""  # Who signs it',
        'conditions = ""     # As measured, such as "23 ± 1 °C, 40 % RH"',
        *([] if dated else [date]),
        '# remarks = ""      # Anything else that it should say, such as what was adjusted',
        "",
        "[laboratory]",
        'name = ""',
        'address = ""        # \\n begins a new line',
        'country = ""        # Two letters, such as DE',
        "",
        "[customer]",
        'name = ""',
        'address = ""',
        "",
        "[item]",
        "# The meter has reported its serial number." if serial else 'serial = ""',
    ]
    for name, model in standards.items():
        key = name if re.fullmatch(r"[\w-]+", name, re.ASCII) else toml_string(name)
        lines += [
            "",
            f"[standards.{key}]  # The {' '.join(model.split())}",
            'certificate = ""    # The number of its own calibration certificate',
            'due = ""            # When its next calibration is due, such as 2027-05-01',
            '# issued_by = ""',
        ]
    return "\n".join(lines) + "\n"
