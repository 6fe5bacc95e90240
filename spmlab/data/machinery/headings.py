"""What a column's heading says, in English, Spanish, French, Portuguese or Indonesian."""

import functools
import re
import unicodedata


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


YEAR = _vocabulary(
    "year years yr yrs yy yyyy fyear season time date ano anos anio annee annees temporada saison "
    "campagne safra tahun"
)
CATCH = _vocabulary(
    "catch catches landing landings yield yields harvest removals captura capturas capture "
    "captures desembarque desembarques desembarco desembarcos descargas debarquement debarquements "
    "prise prises tangkapan pendaratan"
)
WEIGHT = _vocabulary("tonnes tons tonnage toneladas produksi")
CPUE = _vocabulary("cpue cpues lpue wpue npue pue cpua")
SURVEY = _vocabulary(
    "survey surveys abundance abundancia abondance crucero campana rendimiento rendement "
    "rendimento kelimpahan"
)
INDEX = CPUE | SURVEY | _vocabulary("index indices indice idx indeks")
BIOMASS = _vocabulary("biomass biomasa biomasse biomassa ssb")
EFFORT = _vocabulary(
    "effort days hours hooks trips esfuerzo esforco dias jours horas heures anzuelos anzois upaya"
)
SE = _vocabulary("se sd stderr ee")
CV = _vocabulary("cv")
# Columns worked out from a series, which are not the series.
DERIVED = _vocabulary(
    "log ln lower upper lo hi low high lwr upr lcl ucl lci uci ci min max var variance pred "
    "predicted fitted residual residuals resid cumulative limit quota tac"
)
TOTAL = _vocabulary("total totals totale totales totaux totais sum suma somme soma all jumlah")
# Words that tell one version of a series from another, as in "CPUE obs" and "CPUE est".
ESTIMATE = _vocabulary(
    "est estimate estimated model modelled modeled fit hat estimada estimee calculee"
)
VERSION = ESTIMATE | _vocabulary("obs observed nominal raw std standardised standardized relative")
# These may be part of a fleet's name, so they count only where the numbers agree.
WORKED_OUT = DERIVED | ESTIMATE | _vocabulary("80 90 95 97 975 99 ub sup")
_OTHER = _vocabulary(
    "price prices cost costs revenue usd precio prix preco recruit recruits recruitment harga"
)
_VALUE = _vocabulary("value valor valeur nilai")
_FILLERS = _vocabulary("of de the in annual fishing weight hasil penangkapan")
_PERIOD = _vocabulary("month quarter qtr mes mois trimestre bulan kuartal triwulan")

# An assessment's biomass in the exports of RAM Legacy and ICES, the most suitable first.
ASSESSED = ("tbbest", "tb", "tbiomass", "stock size")

# These mean something only as the whole heading: "CT longline" is a fleet, not a catch.
_WHOLE = {
    **dict.fromkeys(("ct", "c", "obs c", "tcbest"), "catch"),
    **dict.fromkeys(("tc", "tl"), "weight"),
    **dict.fromkeys(("bt", "i", "it", "obs i", "surv b", "y per f", "c per f", "c per e"), "index"),
    **dict.fromkeys(("e", "eff", "obs e", "trip", "jumlah trip"), "effort"),
    **dict.fromkeys(("stock", "stock id", "stockid", "stock name", "estoque"), "stock"),
    **dict.fromkeys(("stocklong", "fishstock", "fish stock", "stock key label"), "stock"),
    **dict.fromkeys(("species", "especie", "espece", "spesies"), "stock"),
    "an": "year",
}
_RATE = re.compile(
    r"\b(rates?|taux|tasa|taxa)\b|\b(per|por|par) (?!(year|yr|annum|ano|an|annee|tahun)\b)"
)
_CATCH_RATE = re.compile(
    r"\bcatch rates?\b|\b(taux|tasa|taxa) de (captur|prise)|\blaju tangkap"
    r"|\b(per|por|par) (\w+ ){0,2}(unit|unite|unidade?|effort|esfuerzo|esforco|h|hr|hour|hora|heure"
    r"|day|dia|jour|trip|hook|tow|haul|set|trap|pot|boat|vessel|upaya|jam|hari)s?\b"
)
_STANDARD_ERROR = re.compile(
    r"\b(standard|std) (error|err|dev|deviation)\b|\berro?r? (estandar|padrao)\b|\berreur type\b"
    r"|\bs e\b|\blog ?(se|sd)\b|\b(se|sd) ?log\b"
)
# Words that are often run together, as in "totalcatch" and "cpueobs". The t of "cpuet" is time.
_GLUED = re.compile(
    r"\b(total|obs|std|log|ln|pred|)(cpue|catch|landings|yield|effort|index|biomass)"
    r"(?:t|(obs|std|se|cv|pred|est|kg|mt|days|hours))?\b"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_WORDS = {"t": "t", "kt": "kt", "kg": "kg", "lb": "lb", "lbs": "lb", "mt": "mt"}
_UNIT_WORDS |= {"tonnes": "t", "toneladas": "t", "tons": "tons", "ton": "ton"}


def without_unit(heading: str) -> str:
    return " ".join(_BRACKETS.sub(" ", heading).split()) or heading


@functools.lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """The words of "FinancialYear", "Año" or "cpue_2", in plain lower case and with no unit."""
    text = unicodedata.normalize("NFKD", without_unit(heading).replace("/", " per "))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    found = " ".join(re.findall(r"[^\W\d_]+|\d+", text.lower()))
    return tuple(_STANDARD_ERROR.sub("se", _GLUED.sub(r"\1 \2 \3", found)).split())


def names_year(heading: str) -> bool:
    return bool(YEAR.intersection(words(heading))) or meaning(heading) == "year"


@functools.lru_cache(maxsize=4096)
def meaning(heading: str) -> str:
    """A role, or a kind of column whose role depends on the other columns, or "".

    Those kinds are "biomass", "weight", "rate" and "value", which serve where there is nothing
    better, and "derived", "period" and "other", which are not a series of the stock.
    """
    found = words(heading)
    phrase = " ".join(found)
    bracketed = words(" ".join(_BRACKETS.findall(heading)))
    if whole := _WHOLE.get(re.sub(r"(?<=obs i) \d+", "", phrase)):
        return whole
    if phrase in ASSESSED or phrase in _PERIOD:
        return "biomass" if phrase in ASSESSED else "period"
    for role, vocabulary in (("cv", CV), ("se", SE), ("derived", DERIVED)):
        if vocabulary.intersection(found) or (len(bracketed) == 1 and bracketed[0] in vocabulary):
            return role
    is_catch = CATCH.intersection(found)
    if _OTHER.intersection(found + bracketed) or re.search(r"[(\[].*[$€£]", heading):
        return "other"
    if _is_catch_rate(heading) or (INDEX.intersection(found) and found[-1] not in EFFORT):
        return "index"
    if _RATE.search(phrase) and (is_catch or _UNIT_WORDS.keys() & found):
        return "rate"
    if _VALUE.intersection(found) and (is_catch or not qualifier(heading, _VALUE, TOTAL)):
        return "value"
    others = (("catch", CATCH), ("effort", EFFORT), ("biomass", BIOMASS), ("weight", WEIGHT))
    return next((role for role, vocabulary in others if vocabulary.intersection(found)), "")


def _is_catch_rate(heading: str) -> bool:
    """Whether this is catch per unit of effort, which "harvest rate" and "kg per fish" are not."""
    found = words(heading)
    with_unit = " ".join(words(re.sub(r"[()\[\]]", " ", heading)))
    caught = CATCH.intersection(found) or _UNIT_WORDS.keys() & found or "tangkap" in found
    return bool(caught and _CATCH_RATE.search(with_unit) and not _VALUE.intersection(found))


def qualifier(heading: str, *vocabularies: frozenset[str]) -> tuple[str, ...]:
    """The words that tell a column from others of its kind: "trawl" in "se_trawl"."""
    return tuple(w for w in words(heading) if not any(w in known for known in vocabularies))


def is_bare(heading: str) -> bool:
    """Whether a heading names its role and no more, as "Catch (t)" does and "Trawl catch" not."""
    rest = qualifier(heading, CATCH, INDEX, BIOMASS - {"ssb"}, EFFORT, frozenset(_UNIT_WORDS))
    return not rest or " ".join(rest) in _WHOLE


def is_exact(heading: str) -> bool:
    """Whether every word is understood, as in "Total catch" and unlike "Total catch share"."""
    found = qualifier(heading, TOTAL, VERSION, _FILLERS, frozenset(_UNIT_WORDS))
    rest = {word for word in found if not word.isdigit()}
    roles = (CATCH | WEIGHT, INDEX | BIOMASS - {"ssb"}, EFFORT)
    return any(rest <= role for role in roles) or " ".join(words(heading)) in _WHOLE


def is_tidy(heading: str) -> bool:
    """Whether this is `index_NAME`, as Stock.to_frame writes it, and not `index_u95`."""
    return heading.startswith("index_") and not WORKED_OUT.intersection(words(heading))


def is_sure_index(heading: str) -> bool:
    """Whether this can only be an index of abundance, as "Trawl CPUE" can and "NAO index" not."""
    if heading.lower().startswith("index_"):
        return True
    said = is_exact(heading) or CPUE.intersection(words(heading)) or _is_catch_rate(heading)
    return bool(said) and meaning(heading) in ("index", "biomass")


def unit(heading: str) -> str:
    """The unit in "Catch (1000 t)" or "catch_kg", or ""."""
    if bracketed := _BRACKETS.findall(heading):
        return re.sub(r" ?(/|per )(yr|year|y|an|año|ano|tahun)$", "", bracketed[-1].strip())
    found = words(heading)
    scaled = any(word.isdigit() or word.startswith(("thousand", "mil")) for word in found)
    return "" if scaled or not found else _UNIT_WORDS.get(found[-1], "")
