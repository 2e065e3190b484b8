"""What the Plan page shows of the loan."""

import pandas as pd
import streamlit as st

from engine.plant.lender import Lender
from engine.studies.plan import charts, lending
from engine.support.formatting import counted, exact_percent
from pages.parts import display, widgets

_TERMS = (
    "loan",
    "loan_rate",
    "loan_years",
    "grace_years",
    "construction_years",
    "min_cover",
    "replacement_reserve",
)


def low_cover(lender: Lender | None) -> None:
    """One line, with a button for each remedy. Nothing if the cover is enough."""
    if lender and not lender.is_covered:
        buttons = {f"Use {words}": keys for words, keys in lending.remedy_keys(lender).items()}
        finance = lender.finance
        terms = (
            f"That is at {exact_percent(finance.loan_rate)} over "
            f"{counted(finance.loan_years, 'year')}; set your terms under Costs and who pays."
        )
        words = " ".join(filter(None, [lending.verdict(lender), lending.cause(lender), terms]))
        display.line(words, buttons, "cover")


def _figures(lender: Lender) -> None:
    left, right = display.halves()
    with left:
        display.chart(charts.debt_cover(lender), "cover", "Debt cover by year, at P50 and P90")
    with right:
        rows = [
            (weather, least, asked, "Enough" if is_met else "Short")
            for weather, least, asked, is_met in lending.tests(lender)
        ]
        display.sheet(pd.DataFrame(rows, columns=["Case", "Least cover", "Needed", ""]))
        display.sheet(lending.funding_text(lender))
    display.facts(lending.figures(lender))
    st.caption(f"{lending.MEANING} {lending.yield_basis(lender)}")
    with st.expander("Debt cover by year", key="more.cover"):
        display.sheet(lending.cover_by_year(lender))
        display.download(lending.cover_table(lender), "debt-cover")


def section(lender: Lender) -> None:
    display.heading("The loan")
    widgets.field_grid([f"finance.{name}" for name in _TERMS[: None if lender.has_debt else 1]])
    if lender.has_debt:
        words = f"{lending.verdict(lender)} {lending.advice(lender)}"
        display.notes([words], "info" if lender.is_covered else "warning")
        _figures(lender)
