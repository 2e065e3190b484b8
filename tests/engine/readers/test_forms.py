"""One clean year, saved again in each form that people use."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.readers.files import DataFile
from engine.readers.power_curve import read_power_curve
from engine.readers.series import read_series

TIME = pd.date_range("2023-01-01", periods=8760, freq="h")
HOUR = pd.Timedelta(hours=1)
# No two neighbouring hours or days are alike, so any shift shows.
KW = (1100 + 400 * np.sin(np.arange(8760) * np.pi / 12) + np.arange(8760) % 97).round(2)
LOCAL = TIME.tz_localize("Etc/GMT-2").tz_convert("Europe/Athens")


def read(content, quantity="load", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_series(DataFile("a.csv", content), quantity, **options)


def table(name="Load (kW)", values=KW, **time):
    return pd.DataFrame((time or {"time": TIME}) | {name: values})


def csv(frame=None, **options):
    return (table() if frame is None else frame).to_csv(index=False, **options)


def stamped(pattern, time=TIME):
    return csv(table(time=time.strftime(pattern)))


def workbook(**sheets):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
    return stream.getvalue()


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return stream.getvalue()


def by_month():
    return table().groupby(TIME.month)


def days(headers, repeat=1, values=KW):
    frame = pd.DataFrame(values.repeat(repeat).reshape(365, -1), columns=list(headers))
    return pd.concat([pd.Series(TIME[::24].strftime("%d.%m.%Y"), name="Date"), frame], axis=1)


def finer(minutes, name="Load (kW)", share=1.0):
    time = pd.date_range("2023", periods=8760 * 60 // minutes, freq=f"{minutes}min")
    return table(name, (share * KW).repeat(60 // minutes), time=time)


DATE, HALF_HOURS = TIME.strftime("%Y-%m-%d"), [f"{h // 2:02}:{h % 2 * 30:02}" for h in range(48)]
FORMS = {
    "CRLF": lambda: csv(lineterminator="\r\n"),
    "UTF-16 without a mark": lambda: csv(sep="\t").encode("utf-16-le"),
    "Windows-1252": lambda: csv(table("Demande électrique (kW)")).encode("cp1252"),
    "Greek code page": lambda: csv(table("Φορτίο νησιού (kW)").assign(x=1)).encode("cp1253"),
    "spaces": lambda: csv().replace(",", "   "),
    "thousands commas": lambda: csv(table(values=[f"{kw:,.2f}" for kw in KW])),
    "thousands points": lambda: (
        csv(table(values=[f"{kw:_.2f}" for kw in KW]), sep=";").replace(".", ",").replace("_", ".")
    ),
    "thousands spaces": lambda: csv(table(values=[f"{kw:_.2f}" for kw in KW])).replace("_", " "),
    "unit row": lambda: csv(table("Load", KW / 1000)).replace("\n", "\n,MW\n", 1),
    "empty rows and a footer": lambda: csv().replace("\n", "\n,\n\n", 40) + "\nBy us, 2024, a, b",
    "odd header": lambda: csv(table("  LOAD  [ kw ] ")),
    "joined files": lambda: csv(table()[:4000]) + csv(table()[4000:]),
    "forecast first": lambda: csv(table("Load forecast", 2 * KW).assign(**{"Actual load": KW})),
    "counter": lambda: table("value").to_csv(),
    "bare column": lambda: "\n".join(map(str, KW)),
    "bare decimal commas": lambda: "\n".join(map(str, KW)).replace(".", ","),
    "bare half hours": lambda: "\n".join(map(str, KW.repeat(2))),
    "gzip": lambda: gzip.compress(csv().encode()),
    "zip": lambda: zipped(a_csv=csv(), about_pdf="x"),
    "workbook": lambda: workbook(Cover=pd.DataFrame({"Year": [2023]}), Data=table()),
    "workbook, time apart": lambda: workbook(A=table(day=TIME.normalize(), at=TIME.time)),
    "workbook, a row a day": lambda: workbook(A=days(range(1, 25))),
    "24 columns": lambda: csv(days(f"H{hour}" for hour in range(1, 25)).assign(Total=9)),
    "24 columns, shuffled": lambda: csv(
        days(range(24)).sample(frac=1, random_state=0).iloc[:, ::-1]
    ),
    "24 columns, no dates": lambda: csv(days(range(24)).iloc[:, 1:], header=False),
    "48 columns": lambda: csv(days([*HALF_HOURS[1:], "00:00"], repeat=2), sep=";"),
    "24 columns from 18:00": lambda: csv(
        days([f"{(18 + h) % 24}:00" for h in range(24)], values=np.roll(KW, -18))
    ),
    "a sheet a month": lambda: workbook(
        Cover=pd.DataFrame({"Year": [2023]}), **{f"M{m}": rows for m, rows in by_month()}
    ),
    "a sheet of days a month": lambda: workbook(
        **{f"M{m}": rows for m, rows in days(range(1, 25)).groupby(TIME[::24].month)}
    ),
    "a file a month": lambda: zipped(**{f"{m}_csv": csv(rows) for m, rows in by_month()}),
    "pandas's own header": lambda: pd.DataFrame(KW).to_csv(index=False),
    "numbered years": lambda: pd.DataFrame({1: KW, 2: 2 * KW}, range(1, 8761)).to_csv(sep=";"),
    "integer stamps": lambda: stamped("%Y%m%d%H%M"),
    "integer hours": lambda: stamped("%Y%m%d%H"),
    "Unix seconds": lambda: csv(table(t=1_672_531_200 + 3600 * np.arange(8760))),
    "two-digit years": lambda: stamped("%d.%m.%y %H:%M"),
    "two-digit years first": lambda: stamped("%y/%m/%d %H:%M"),
    "AM and PM": lambda: stamped("%m/%d/%Y %I:%M %p"),
    "month names": lambda: stamped("%a, %d %b %Y %H:%M"),
    "five columns": lambda: csv(table(YR=2023, M=TIME.month, D=TIME.day, HR=TIME.hour, MIN=0)),
    "no year": lambda: csv(table(Month=TIME.month, Day=TIME.day, Hour=TIME.hour)[::-1]),
    "hours 1 to 24": lambda: csv(table(date=DATE, hour=TIME.hour + 1)),
    "01:00 to 24:00": lambda: csv(table(date=DATE, at=[f"{h + 1:02}:00" for h in TIME.hour])),
    "0100 to 2400": lambda: csv(table(date=DATE, time=100 * TIME.hour + 100)),
    "stamps at the end": lambda: csv(table(time=TIME + HOUR)),
    "a second short": lambda: csv(
        table(time=TIME - HOUR / 3600 * (TIME.hour % 3 == 1).astype(int))
    ),
    "ends a second short": lambda: csv(table(time=TIME + HOUR * 3599 / 3600)),
    "from - to": lambda: csv(
        table(t=TIME.strftime("%d.%m.%Y %H:%M - ") + (TIME + HOUR).strftime("%d.%m.%Y %H:%M"))
    ),
    "from-to times": lambda: csv(table(d=DATE, t=[f"{h:02}:00-{h + 1:02}:00" for h in TIME.hour])),
    "offsets": lambda: csv(table(time=LOCAL)),
    "summer time": lambda: stamped("%Y-%m-%d %H:%M", LOCAL),
    "summer time, newest first": lambda: csv(table(time=LOCAL.tz_localize(None))[::-1]),
    "shuffled": lambda: csv(table().sample(frac=1, random_state=0)),
    "months from many years": lambda: csv(
        table(t=[t.replace(year=2000 + 7 * t.month % 19) for t in TIME])
    ),
    "every minute": lambda: csv(finer(1)),
    "MWh in ten minutes": lambda: csv(finer(10, "Load (MWh)", 1 / 6000)),
    "a meter that changes its step": lambda: csv(
        pd.concat([table("kWh")[:2400], finer(15, "kWh", 0.25)[9600:]])
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_year(form):
    series = read(FORMS[form]())
    np.testing.assert_allclose(series.values, KW)
    assert not series.is_filled.any()


def test_southern_summer_time_spans_the_new_year():
    local = TIME.tz_localize("Etc/GMT-12").tz_convert("Pacific/Auckland").tz_localize(None)
    np.testing.assert_allclose(read(csv(table(time=local))).values, KW)


def test_three_hour_steps_are_held():
    np.testing.assert_allclose(read(csv(table()[::3])).values, KW[::3].repeat(3))


@pytest.mark.parametrize(
    ("quantity", "header", "value", "expected"),
    [
        ("wind", "v (km/h)", 36, 10),
        ("wind", "speed_mph", 10, 4.4704),
        ("wind", "Wind [kn]", 10, 18.52 / 3.6),
        ("solar", "GHI (kW/m²)", 0.2, 200),
        ("solar", "ghi_w_m2", 200, 200),
        ("solar", "GHI (MJ/m2)", 0.72, 200),
        ("temperature", "T (°F)", 50, 10),
        ("temperature", "T (K)", 283.15, 10),
        ("load", "Load（ＭＷ）", 2, 2000),
    ],
)
def test_units(quantity, header, value, expected):
    assert read(csv(table(header, value)), quantity).values == pytest.approx(expected)


def test_a_choice_of_years_and_sheets():
    both = pd.concat([table(), table(values=2 * KW, time=TIME - 8760 * HOUR)])
    assert read(csv(both)).understood.starts == ("2022-01-01", "2023-01-01")
    np.testing.assert_allclose(read(csv(both)).values, 2 * KW)
    np.testing.assert_allclose(read(csv(both), start="2023-01-01").values, KW)
    from_july = read(csv(both), start="2022-07-01").values
    np.testing.assert_allclose(from_july, np.where(TIME.month >= 7, 2 * KW, KW))

    book = workbook(North=table(), South=table(values=2 * KW))
    assert "sheet 'North', and not 'South'" in read(book).notes[0]
    np.testing.assert_allclose(read(book, sheet="south").values, 2 * KW)


def test_a_start_date_places_a_bare_column():
    series = read("\n".join(map(str, KW)), start="2022-07-01")
    np.testing.assert_allclose(series.values, np.roll(KW, 181 * 24))


def test_codes_and_blanks_are_filled_counted_and_shown():
    values = KW.astype(object)
    values[[10, 500, 900]] = -999, 99999, ""
    series = read(csv(table(values=values)))
    assert list(np.flatnonzero(series.is_filled)) == [10, 500, 900]
    assert series.values[500] == pytest.approx((KW[499] + KW[501]) / 2)
    assert "1 blank and 2 codes such as -999" in series.repairs[0]


def test_oddities_are_flagged_and_not_changed():
    values = KW.copy()
    values[100], values[200:205], values[480:504] = 9000, 0, 1200
    series = read(csv(table(values=values)))
    np.testing.assert_array_equal(series.values, values)
    assert series.is_odd.sum() == 1 + 5 + 24
    assert len(series.doubts) == 3


def test_half_a_year_is_mirrored_at_the_solstice():
    series = read(csv(table()[: 172 * 24]), part_year=True)
    np.testing.assert_array_equal(series.measured, KW[: 172 * 24])
    days_kw = series.values.reshape(365, 24)
    np.testing.assert_array_equal(days_kw[171 + 60], days_kw[171 - 60])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (lambda: csv(table("a").assign(b=1)), {}, "Set load.column to one of: a, b"),
        (lambda: csv(table("Load A").assign(**{"Load B": 1})), {}, "several columns that may"),
        (lambda: csv(table("Wind (m/s)")), {}, "no column that is plainly the load"),
        (lambda: csv(table()[TIME.day <= 12], date_format="%d/%m/%Y %H:%M"), {}, "both day first"),
        (lambda: "\n".join(map(str, np.tile(KW, 2))), {}, "look like 2 hourly years"),
        (lambda: "\n".join(map(str, KW[:4380])), {}, "4,380 rows and no column of dates"),
        (lambda: csv(table()[::168]), {}, "a value every 7 days"),
        (lambda: csv(table()[:240]), {"part_year": True}, "10 whole days"),
        (csv, {"start": "2031-01-01"}, "covers 01 Jan 2023 to 31 Dec 2023"),
        (csv, {"sheet": "A"}, "is not a workbook"),
        (lambda: workbook(A=table()[:20]), {"sheet": "B"}, "no sheet 'B'"),
        (lambda: zipped(a_csv=csv(), b_csv=csv()), {}, "do not join into one series"),
        (lambda: '{"load": [1, 2]}', {}, "neither a table nor a download"),
        (lambda: "Month,kWh\nJan,\n" + "Feb,5\n" * 11, {}, "each month needs a value"),
    ],
)
def test_what_is_unclear_is_named(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content(), **options)


DAMAGED = ["CRLF", "summer time", "five columns", "24 columns", "bare column", "zip", "gzip"]
CLEAN = {
    form: content if isinstance(content := FORMS[form](), bytes) else content.encode()
    for form in DAMAGED
}


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.sampled_from(DAMAGED),
    st.floats(0, 1),
    st.binary(max_size=4) | st.text('",;\n-.:e9 ', max_size=4).map(str.encode),
    st.integers(0, 30) | st.just(10**7),
)
def test_damage_is_refused_reported_or_stays_in_its_rows(form, place, junk, cut):
    at = int(place * len(CLEAN[form]))
    try:
        series = read(CLEAN[form][:at] + junk + CLEAN[form][at + cut :])
    except InputError as error:
        assert "a.csv" in str(error)
    else:
        assert np.isfinite(series.values).all()
        unreported = (np.abs(series.values - KW) > 1e-9) & ~series.is_filled
        rows = unreported.reshape(-1, 24 if form == "24 columns" else 1).any(axis=1)
        assert rows.sum() <= 3 or any("repeated" in note for note in series.notes)


def test_a_power_curve():
    content = "Power (W);Wind (km/h);Cp\n0;9;0\n2500;18;0,3\n10000;36;0,4\n10000;72;0,1\n0;90;0\n"
    keys, notes = read_power_curve(DataFile("a.csv", content.encode()))
    assert keys == {
        "rated_kw": 10,
        "speeds_ms": [2.5, 5, 10, 20],
        "power_kw": [0, 2.5, 10, 10],
        "cut_out_ms": 20,
    }
    assert notes == []
    with pytest.raises(InputError, match="each wind speed once"):
        read_power_curve(DataFile("a.csv", b"3,0\n9,5\n9,6\n"))


def test_a_small_idle_draw_is_taken_as_nothing_and_a_large_one_is_refused():
    curve = "Wind Speed [m/s],Power [kW]\n1,{}\n3,0.2\n12,10\n"
    keys, notes = read_power_curve(DataFile("a.csv", curve.format(-0.05).encode()))
    assert (keys["power_kw"], "idle draw" in notes[0]) == ([0, 0.2, 10], True)
    with pytest.raises(InputError, match="0 or more"):
        read_power_curve(DataFile("a.csv", curve.format(-5).encode()))
