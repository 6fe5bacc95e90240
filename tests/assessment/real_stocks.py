"""The real stocks with a catch and an index: the course's, and other people's where at hand."""

import spmlab as spm
from tests.outside import FOLDER

STOCKS = (
    *("abalone", "bigeye", "gb_haddock_assessment", "gb_yellowtail_assessment", "hake_1965_1988"),
    *("pink_ling", "redfish_assessment", "rock_lobster", "summer_flounder", "yellowfin_1957"),
)
FILES = (
    *("Swordfish.csv", "Whg.NS.Data.csv", "goldband-snapper.csv", "albn.inp", "swon.inp"),
    *("cod_biomass.csv", "haddock_biomass.csv", "flounder_biomass.dat"),
    *("pttuna.RData", "trawl_fishery_Java.rda", "Atlantic_mackerel.csv", "spict_long_data.txt"),
)
SOURCES = [
    *([f"stocks/{name}.csv"] for name in STOCKS),
    *([f"files/{name}"] for name in FILES),
    [f"files/{part}SWO_SA.csv" for part in ("Catch", "cpue", "se")],
]


def real_stocks():
    stocks = {name: spm.load(name) for name in spm.datasets().index}
    if FOLDER.exists():
        stocks |= {names[0]: spm.read([FOLDER / name for name in names]) for names in SOURCES}
        for name in ("whm", "bum"):
            stocks[f"iccat {name}"] = spm.read(FOLDER / "files/iccat.rdata", stock=name)
    return stocks
