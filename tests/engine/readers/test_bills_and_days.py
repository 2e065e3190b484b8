"""Files that have no hours of a year: bills, daily totals and one typical day."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, Project
from engine.project.series import series_of, with_file
from engine.readers.files import DataFile
from engine.site.sun import sun_year
from engine.support.files import DATA

TIME = pd.date_range("2023-01-01", periods=8760, freq="h")
DAY, MONTH = pd.Timedelta(days=1), pd.DateOffset(months=1)
MONTHS, MWH = pd.date_range("2023", periods=12, freq="MS"), np.arange(700, 820, 10)
APRIL = pd.date_range("2022-04", periods=12, freq="MS")
TWO_YEARS = pd.date_range("2022", periods=24, freq="MS")
GERMAN = "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez"
GREEK = "Ιαν Φεβ Μάρ Απρ Μάι Ιούν Ιούλ Αύγ Σεπ Οκτ Νοέ Δεκ"
SPANISH = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"


def island(content, quantity="load", **choices):
    text = content if isinstance(content, str) else pd.DataFrame(content).to_csv(index=False)
    project = Project().with_values({"load.annual_kwh": 1e6, "island.latitude": 37})
    return with_file(project, quantity, DataFile("a.csv", text.encode()), choices)


def monthly_mwh(project):
    return pd.Series(project.setting().site.load_kw).groupby(TIME.month).sum() / 1000


def bills(dates, months=APRIL):
    return dates | {"Energy (MWh)": MWH[months.month - 1], "Max demand (kW)": 1500}


BILLS = {
    "names and a total": pd.DataFrame(bills({"month": APRIL.month_name()})).to_csv()
    + ",Total,9,\n",
    "numbers": bills({"month": APRIL.month}),
    "year and month": bills({"Year": APRIL.year, "Month": APRIL.month}),
    "2022-04": bills({"month": APRIL.strftime("%Y-%m")}),
    "Apr-22": bills({"month": APRIL.strftime("%b-%y")}),
    "German": bills({"Monat": np.roll(GERMAN.split(), -3)}),
    "Greek": bills({"Μήνας": np.roll(GREEK.split(), -3)}),
    "Spanish": bills({"Mes": np.roll(SPANISH.split(), -3)}),
    "first days": bills({"month": APRIL.strftime("%d/%m/%Y")}),
    "last days": bills({"Period end": (APRIL + MONTH - DAY).strftime("%m/%d/%Y")}),
    "the day after": bills({"Period ending": APRIL + MONTH}),
    "read the day after": bills({"Meter read date": APRIL + MONTH}),
    "from and to": bills({"Issued": APRIL + 40 * DAY, "From": APRIL, "To": APRIL + MONTH - DAY}),
    "one cell": bills({"Period": [f"{d:%d.%m.%Y} - {d + MONTH:%d.%m.%Y}" for d in APRIL]}),
    "two years": bills({"Month": TWO_YEARS.strftime("%B %Y")}, TWO_YEARS),
    "bare": "MWh\n" + "\n".join(map(str, MWH)),
    "across": ",".join(["", *MONTHS.strftime("%b")]) + "\nMWh," + ",".join(map(str, MWH)),
}


@pytest.mark.parametrize("form", BILLS)
def test_each_bill_lands_in_its_month(form):
    project = island(BILLS[form])
    np.testing.assert_allclose(monthly_mwh(project), MWH)
    assert "load" in project.setting().site.synthetic


def test_bills_from_mid_month_are_shared_between_months_by_their_days():
    ends = pd.date_range("2023-02-11", periods=12, freq=MONTH)
    days = (ends - (ends - MONTH)).days
    mwh = monthly_mwh(island({"Period end": ends, "MWh": days * np.arange(1, 13)}))
    # January has 10 days of the last bill and 21 of the first.
    assert (mwh[1], mwh[2]) == pytest.approx((10 * 12 + 21 * 1, 10 * 1 + 18 * 2))


def test_a_date_that_says_nothing_is_a_guess_that_a_key_corrects():
    table = bills({"Date": APRIL + MONTH})
    assert "set load.stamps" in " ".join(series_of(island(table), "load").notes)
    np.testing.assert_allclose(monthly_mwh(island(table, stamps="end")), MWH)


def test_of_several_years_one_is_chosen():
    table = {"Month": TWO_YEARS.strftime("%Y-%m"), "MWh": np.append(MWH, 2 * MWH)}
    assert series_of(island(table), "load").understood.starts == ("2022-01-01", "2023-01-01")
    np.testing.assert_allclose(monthly_mwh(island(table, start="2023")), 2 * MWH)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame(bills({"Period end": APRIL + MONTH})).drop(index=4), "lacks 31 days.*August"),
        (pd.DataFrame(bills({"Month": APRIL.strftime("%b %Y")}))[:7], "lacks 151 days"),
        (bills({"From": APRIL, "To": APRIL + 50 * DAY}), "overlaps"),
    ],
)
def test_bills_that_make_no_year_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        island(pd.DataFrame(table))


@pytest.mark.parametrize(
    ("quantity", "header", "mean"),
    [("load", "kWh", 1 / 24), ("wind", "Wind (m/s)", 1), ("solar", "GHI (kWh/m2)", 1000 / 24)],
)
def test_daily_values_are_met_by_synthetic_hours(quantity, header, mean):
    daily = 1 + np.arange(365) % 5 / 2
    setting = island({"Date": TIME[::24].date, header: daily}, quantity).setting()
    site, sun = setting.site, sun_year(setting.sky)
    hours = {"load": site.load_kw, "wind": site.wind.values, "solar": sun.values}[quantity]
    np.testing.assert_allclose(hours.reshape(365, 24).mean(axis=1), mean * daily)
    assert np.ptp(hours[:24]) > 0 and {"load", "wind"} <= {*site.synthetic} and sun.is_synthetic


DAY_KW = 50.0 + np.arange(24) ** 2


@pytest.mark.parametrize(
    "table",
    [
        {"Hour": range(1, 25), "kW": DAY_KW},
        {"Time": [f"{(h + 6) % 24}:00" for h in range(24)], "kW": np.roll(DAY_KW, -6)},
        {"Time": pd.date_range("2023", periods=48, freq="30min"), "kWh": DAY_KW.repeat(2) / 2},
        {f"H{hour + 1} (kW)": [kw] for hour, kw in enumerate(DAY_KW)},
        pd.DataFrame(DAY_KW.repeat(60)).to_csv(),
    ],
)
def test_one_day_stands_for_every_day(table):
    site = island(table).setting().site
    np.testing.assert_allclose(site.load_kw, np.tile(DAY_KW, 365))
    assert "load" in site.synthetic


@pytest.mark.parametrize(("name", "kwh"), [("bills", 12 * 500), ("typical-day", 8760 * 500)])
def test_a_template_that_is_filled_in_leaves_nothing_to_guess(name, kwh):
    text = (DATA / "templates" / f"{name}.csv").read_text().replace(",\n", ",500\n")
    series = series_of(island(text), "load")
    assert series.values.sum() == pytest.approx(kwh)
    assert {fact.basis for fact in series.facts} == {"file"}


def test_a_unit_in_each_cell_is_used_or_named():
    cells = [f"{mwh} MWh" for mwh in MWH]
    assert list(monthly_mwh(island({"From": MONTHS, "Used": cells}))) == pytest.approx(MWH)
    with pytest.raises(InputError, match=r"line 13.*'810 kWh' is not a number"):
        island({"From": MONTHS, "Used": [*cells[:11], "810 kWh"]})
    with pytest.raises(InputError, match="Put the unit in the header"):
        island({"Month": MONTHS.month_name(), "Used": cells})


@pytest.mark.parametrize("header", ["Diesel (L)", "Fuel used", "Gasóleo (litros)"])
def test_a_column_of_fuel_is_named_as_unread(header):
    plain = {"From": MONTHS, "Energy (MWh)": MWH}
    project = island(plain | {header: [280 * mwh for mwh in MWH]})
    assert list(monthly_mwh(project)) == pytest.approx(MWH)
    assert f"The column '{header}' is not read" in " ".join(project.setting().site.warnings)
    assert "is not read" not in " ".join(island(plain).setting().site.warnings)


def test_the_peak_on_the_bills_is_met_and_each_month_keeps_its_energy():
    project = island(bills({"From": APRIL}))
    assert project.setting().site.peak_kw == pytest.approx(1500)
    assert list(monthly_mwh(project)) == pytest.approx(MWH)
    without = project.with_values({"load.billed_peak_kw": None}).setting().site
    assert "The file has 1,500 kW" in " ".join(without.assumptions)
    for peak_kw in (900, 90_000):
        with pytest.raises(InputError, match=r"load\.billed_peak_kw must be from 1,"):
            project.with_values({"load.billed_peak_kw": peak_kw}).setting()
