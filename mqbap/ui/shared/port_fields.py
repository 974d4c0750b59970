"""The port's currency and time zone."""

from functools import cache
from typing import Any

import streamlit as st
from babel.core import get_global
from babel.numbers import get_currency_name, get_territory_currencies

from mqbap.model.clock import zone_names


@cache
def _currencies() -> dict[str, str]:
    places = get_global("territory_currencies")
    codes = sorted({code for place in places for code in get_territory_currencies(place)})
    return {code: f"{code}, {get_currency_name(code, locale='en')}" for code in codes}


def currency_field(currency: str, **options: Any) -> str:
    names = {currency: currency} | _currencies()
    help_text = "Costs are labelled with it. They are not converted."
    return str(st.selectbox("Currency", names, 0, names.__getitem__, help=help_text, **options))


def time_zone_field(time_zone: str | None, **options: Any) -> str | None:
    names = zone_names()
    chosen: str | None = st.selectbox(
        "The port's time zone",
        names,
        names.index(time_zone) if time_zone in names else None,
        placeholder="Type a city, like Madrid",
        help="Times marked UTC are converted to it.",
        **options,
    )
    return chosen
