"""The words that files use. Patterns are matched against lower-case text."""

UNITS = {
    "m/s": "ms mps ms-1 m/sec meters/second metres/second meter/second m.s-1 ms**-1",
    "km/h": "km/hr kmh kph",
    "mph": "mp/h miles/hour",
    "knots": "kn kt kts knot",
    "w": "watt watts",
    "kw": "kwh/h kilowatt kilowatts",
    "mw": "mwh/h megawatt megawatts",
    "kwh": "kw-h kw·h kw.h kwhr kw-hr kilowatt-hours kilowatthours",
    "mwh": "mw-h mw·h mwhr megawatt-hours megawatthours",
    "w/m2": "wm-2 wm2 w/meter2",
    "wh/m2": "whm-2",
    "j/m2": "jm-2 jm**-2",
    "kwh/m2/day": "kw-hr/m2/day kwh/m2/d",
    "mj/m2": "mj/hr",
    "kw/kw": "kwh/kwp kw/kwp",
    "°c": "c degc celsius",
    "°f": "f degf fahrenheit",
    "k": "kelvin",
    "m3/s": "cumec cumecs cms m3s m3s-1 m3/sec",
    "l/s": "lps l/sec",
    "cfs": "ft3/s cusec cusecs",
    "btu/h": "btu/hr btuh",
}

# Any beginning of three letters or more will do, if it fits one month only.
MONTHS = (
    "january janvier januar jänner enero gennaio janeiro januari styczeń ιανουάριος ιανουαρίου",
    "february février februar febrero febbraio fevereiro februari luty φεβρουάριος φεβρουαρίου",
    "march mars märz maerz mrz marzo março maart mrt marts marzec μάρτιος μαρτίου",
    "april avril abril aprile kwiecień απρίλιος απριλίου",
    "may mai mayo maggio maio mei maj μάιος μαΐου",
    "june juin juni junio giugno junho czerwiec ιούνιος ιουνίου",
    "july juillet juli julio luglio julho lipiec ιούλιος ιουλίου",
    "august août agosto augustus augusti sierpień αύγουστος αυγούστου",
    "september septembre septiembre setiembre settembre setembro wrzesień σεπτέμβριος σεπτεμβρίου",
    "october octobre oktober octubre ottobre outubro październik οκτώβριος οκτωβρίου",
    "november novembre noviembre novembro listopad νοέμβριος νοεμβρίου",
    "december décembre dezember diciembre dicembre dezembro desember grudzień "
    "δεκέμβριος δεκεμβρίου",
)

TIME_PARTS = {
    "year": "year|yr|yyyy|yy|y|jahr|año|ano|année|annee|anno|jaar|έτος",
    "month": "month|mo|mon|mm|m|monat|mes|mês|mois|mese|maand|μήνας",
    "day": "day|dy|dd|d|tag|dia|día|jour|giorno|dag|ημέρα",
    "day of year": "doy|dayofyear",
    "hour": r"hour\w*|hr|hh|h|he|hhmm|time|stunde|hora|heure|ora|uur|ώρα|\w*period|interval",
    "minute": "minutes?|min|mi|mn|mm|m|minuto",
}
END = (
    r"(?<![a-z])(end|ends|ending|ended|ende|fin|fine|fim|he|until|hasta)(?![a-z])"
    r"|(^|(date|period|time)[ _])(to|bis)$|end(time|date)|(hour|period|interval)end"
)
START = r"start|begin|from|d[ée]but|^von$|desde|ini[cz]io"
BILL_DATE = r"bill|invoice|read|issue|statement|fa[ct]tur|rechnung|ables|relev|lec?t+ura"

NAMES = {
    "load": r"load|demand|consum|conso|carga|carico|\blast|\bcharge|verbrauch|φορτ|ζήτηση",
    "wind": r"wind|wspd|\bws(\b|\d)|\bvento?\b|viento|speed|spd|anem|vitesse|velocid|άνεμ"
    r"|(^turbine|\bwtg).*(output|power|production)",
    "solar": r"ghi|g\([hi]\)|irrad|solar|pv|radiat|strahlung|sw dwn|\bpoa|\bgti|^sun\b|pyrano",
    "temperature": r"temp|\bt2m\b|dry.?bulb|\bairtc?\b|θερμοκρασ",
    "flow": r"flow|discharge|runoff|abfluss|d[ée]bit|caudal|vazão|portata|παροχ|^q\b",
    "output": r"output|production|generat|hydro|river|geotherm|tid[ae]|wave",
    "heat": r"heat|(?<!geo)therm|wärme|chaleur|calor|v[aä]rme",
}
# These may be a load, if no column says more.
POWER = r"usage|energ|énerg|import|power|leistung|puissance|poten[czt]|verbruik|κατανάλωση"
TOTAL = r"total|gesamt|\bsum|\ball\b|σύνολο"
SERVED = r"served|supplied|delivered|\bmet\b"  # a simulator's column beside the load itself
OUTPUT = r"output|power|production|generat|leistung|puissance|poten[czt]"
RUNNING_TOTAL = r"reading|cumul|running|register|\bindex|z(ä|ae)hlerstand|meterstand|lec?t+ura"
# What is no electricity, unless its header has a unit of power or energy.
PLAINLY_OTHER = r"\brain(fall)?\b|precip|niederschlag|pluie|lluvia|chuva|\btank|\bsnow\b|humid"
MONEY_OR_OTHER_UNIT = (
    r"\bbills?\b|invoice|\bcharges\b|\bdue\b|\bpa(id|ym)|revenue|income|expens|\bspen[dt]"
    r"|\bcosts?\b|price|\btax|\bvat\b|\bfees?\b|money|budget|betrag|montant|\bimporte\b"
    r"|[€$£¥₱₹]|\b(eur|euros?|usd|gbp|aud|nzd|cad|php|pesos?|dollars?)\b|lit(re|er)s?\b|gallon"
    r"|[(\[](%|l|mm|cm|k?m|in|inch(es)?|ft|m3|m³|gal|kg|t|[hk]?pa|m?bar|psi|k?v|a|hz)(/\w+)?[)\]]"
)
# These are none either, unless the header also says electricity.
OTHER_THINGS = (
    rf"{PLAINLY_OTHER}|cloud|\blevel|depth|\bwater\b|\bflow|volume|pressure|\btide|\bwave"
    r"|\bgas\b|\bfuel|voltage|\bamp(s|ere)|frequen|amount|balance|visitor|tourist|passenger"
    r"|population|customers"
)
ELECTRICITY = r"\bload|ele[ck]tri|energ|power"
PEAK = r"peak|\bm[aá]x|pointe|spitze|höchst|punta"
FUEL = (
    r"\bfuel|gas[oó]l[ei]o|gasoil|combust|carburant|kraftstoff|lit(re|er|ro)s?\b|gallon|[(\[]l[)\]]"
)
MAST = r"\bdir|\bwd|vane|gust|\bmast\b"
_FORECAST = r"forecast|prévision|prevision|prognos|day.ahead|predict"
_LEAST = r"(?<![\d-])(?<!\d )\bmin(imum)?\b"
# Columns that sound like the quantity, but are something else.
OTHERS = {
    "load": rf"{_FORECAST}|residual|factor|shed|unmet|unserved|\baux|batter|fuel|r[eé]acti[vf]"
    r"|blind|\bpeak|\bm[aá]x"
    rf"|{_LEAST}|\blast (year|month|week)|\b[km]?varh?\b|%"
    r"|\bl/h|[(\[]l[)\]]|lit(re|er)s?\b|gallon|export|\bcost|price|[(\[]k?[€$£]|[€$£](/|$)",
    "wind": rf"{_FORECAST}|dir|richtung|gust|std|\bsd\b|\bdeg|max|{_LEAST}|\dm\w*min\b|chill"
    r"|deviation|turbulence|\brpm|rotor|generator|vertical|vane|component",
    "solar": rf"{_FORECAST}|d[nh]i|diff|direct|normal|clear|clrsky|zenith|angle|g[bdr]\(|terr",
    "temperature": r"dew|wet|cell|module|soil|apparent|water|ptemp|panel|bearing|\boil|\bgear",
    "flow": rf"{_FORECAST}|level|stage|height|\bm[aá]x|{_LEAST}|residual",
    "output": rf"{_FORECAST}|r[eé]acti[vf]|price|flow",
    "heat": rf"{_FORECAST}|temp|price|\bcost|°",
}
IN_PLANE = r"g\(i\)|\bpoa|\bgti|tilt|in.?plane|inclin"

# Labels, above a table or of a column.
UNIT_LABEL = r"units?( of measure\w*)?|uom|unit[éeàa]s?|unidade?|einheit|eenheid|μονάδα"
REGISTER = r"register|channel|kanal|obis|\bid\b|_id$|meter ?(no|number)|^meter$|^phase$|^tariff$"
ZONE_LABEL = (
    r"(data )?time ?zone|zeitzone|fuseau( horaire)?|zona horaria|fuso orario"
    r"|(all )?(time ?stamps|times?|dates)( are| is)?( given)? in"
)
HEIGHT_LABEL = r"(\w+ )?(height|höhe|hauteur|altura|altezza)( above ground)?"
# A height that is the ground's above the sea, and not the anemometer's above the ground.
ALTITUDE = (
    r"station|site|terrain|^ground|baromet|elevat|altitud|sea.level|\b[am]{1,2}\.?s\.?l\b"
    r"|\bnh?n\b|\bnap\b|\bs\.?n\.?m\b|\bs\.?l\.?m\b"
)
STATISTICS = r"|avg|mean|smp|tot|min|max|std|sd|wvc|tmx|tmn"
_STAMPS = r"(stamps?|times?|zeitstempel|horodat\w+)\b.{0,40}\b"
SAYS_END = rf"{_STAMPS}(end|ending|ende|fin)\b|(hour|interval|period).ending|end of (the |each )?"
SAYS_END += r"(interval|period|hour|step)"
SAYS_START = rf"{_STAMPS}(start|beginning|beginn|début)\b|(hour|interval|period).(beginn|start)ing"
