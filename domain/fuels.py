"""The fuels that are known by name: their spellings, usual densities and ADR lines."""

import re
from dataclasses import dataclass
from functools import lru_cache

from domain.folding import folded


@dataclass(frozen=True)
class Substance:
    """Names are folded, and written without spaces. One that ends in ? is too often something else to prove it."""

    density: float | None  # kg/l
    adr_line: str  # empty where only the safety data sheet can tell
    families: tuple[str, ...]  # each lists the names of one product. E5 and E10, or two premium grades, are not one.
    grades: str = ""  # words that may stand beside a name


_SUBSTANCES = (
    Substance(
        0.84,
        "UN 1202 DIESEL FUEL, 3, III, (D/E)",
        (
            "diesel on olejnapedowy olejnapedowyon dk dieselkraftstoff dieselfuel derv ulsd ago b7 onb7 dieselb7 "
            "ekodiesel eurodiesel dieseloil motorovanafta naftamotorova gazole gasolio gasoleo motorina dizel "
            "дизель дизельноетопливо",
            "premiumdiesel dieselpremium onpremium premiumon olejnapedowypremium",
            "winterdiesel",
        ),
        "b0 b5 b10 en590 10ppm arctic arktyczny przejsciowy road white red",
    ),
    Substance(0.85, "UN 1202 GAS OIL, 3, III, (D/E)", ("gasoil",), "red 10ppm"),
    Substance(
        0.85,
        "UN 1202 HEATING OIL, LIGHT, 3, III, (D/E)",
        ("heatingoil olejopalowy lekkiolejopalowy olejopalowylekki loo heizol heizoel heizolel hel? olejgrzewczy",),
        "light lekki leicht extraleicht el schwefelarm",
    ),
    Substance(
        0.75,
        "UN 1203 PETROL, 3, II, (D/E)",
        (
            "petrol95 pb95 95 benzyna95 benzynapb95 benzynabezolowiowa95 bezolowiowa95 e95? es95 eurosuper "
            "eurosuper95 super95 super supere5 superbenzin benzin95 unleaded95 ul95 u95 gasoline95 ron95 95ron "
            "euro95 natural95 sp95 sansplomb95 gasolina95",
            "petrol98 pb98 98 benzyna98 benzynapb98 benzynabezolowiowa98 bezolowiowa98 e98? superplus superplus98 "
            "super98 benzin98 unleaded98 superunleaded ul98 u98 gasoline98 ron98 98ron "
            "euro98 natural98 sp98 sansplomb98 gasolina98",
            "e10 supere10 petrole10 benzynae10",
            "petrol gasoline benzyna benzin pb benzine benzina bensin gasolina essence ottokraftstoff бензин",
            "unleaded",
        ),
        "e5 91 92 97 99 100 102 ron octane oktan en228 bezolowiowa bleifrei sansplomb regular normal",
    ),
    Substance(
        0.54,
        "UN 1965 HYDROCARBON GAS MIXTURE, LIQUEFIED, N.O.S. (propane, butane), 2.1, (B/D)",
        (
            "lpg autogas autogaz gazlpg flussiggas fluessiggas gazplynny gpl glp propanbutan propanebutane "
            "liquefiedpetroleumgas liquifiedpetroleumgas liquidpetroleumgas",
        ),
        "en589",
    ),
    # Kerosin is mostly jet fuel.
    Substance(0.80, "UN 1223 KEROSENE, 3, III, (D/E)", ("kerosene kerosine kero paraffin kerosin? petroleum?",)),
    Substance(1.09, "Not dangerous goods under ADR", ("adblue aus32 dieselexhaustfluid",)),
    Substance(0.51, "", ("propane propan",)),
    Substance(0.58, "", ("butane butan",)),
    Substance(0.78, "", ("hvo hvo100",), "diesel"),
    Substance(0.88, "", ("biodiesel b100 fame",)),
    Substance(0.79, "", ("e85",)),
    Substance(0.80, "", ("jeta1 jetfuel",)),
    Substance(0.72, "", ("avgas avgas100ll",)),
    Substance(None, "", ("nafta",)),  # kerosene in Poland, diesel in Czechia and petrol in Argentina
)
# Words that say nothing of the substance.
_QUALIFIERS = (
    "premium plus super ultra extra standard eco eko euro fuel paliwo kraftstoff bulk luzem lose "
    "winter summer sommer zimowy zimowa letni letnia "
    "shell vpower fuelsave bp aral ultimate orlen verva efecta excellium miles maxxmotion"
)
_NAMED = {
    name.rstrip("?"): (family.split()[0], substance)
    for substance in _SUBSTANCES
    for family in substance.families
    for name in family.split()
}
_DOUBTFUL = {name[:-1] for each in _SUBSTANCES for name in " ".join(each.families).split() if name.endswith("?")}
_TERMS = {*_NAMED, *_QUALIFIERS.split(), *(grade for each in _SUBSTANCES for grade in each.grades.split())}
_MOST_WORDS_IN_TERM = 4


@lru_cache(maxsize=4096)
def fuel_family(name: str) -> str:
    """The same for ON, Diesel and Olej napędowy (ON); empty for a name that is not known. ON+ is not ON."""
    families = {_family(part) for part in re.split(r"[()]", name) if part.strip()}
    return _family(name) or (families.pop() if len(families) == 1 else "")


def usual_density(name: str) -> float | None:
    """In kg/l, if the name tells."""
    substance = _substance(name)
    return substance.density if substance else None


def usual_adr_line(name: str) -> str:
    """Empty unless the name is certain, as a blank is safer than a wrong line."""
    substance = _substance(name)
    return substance.adr_line if substance else ""


def _words(name: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", folded(name.replace("+", "plus ")).replace("plus", " plus"))


def _family(name: str) -> str:
    return _NAMED.get("".join(_words(name)), ("",))[0]


def _substance(name: str) -> Substance | None:
    """The one substance that explains every word, as its name, its grade or a qualifier."""
    terms = _terms(_words(name))
    if len(terms) > 1:  # alone, Super is petrol
        terms = [term for term in terms if term not in _QUALIFIERS.split()]
    for substance in (_NAMED[term][1] for term in terms if term in _NAMED and term not in _DOUBTFUL):
        names = " ".join((*substance.families, substance.grades)).replace("?", "").split()
        if set(terms) <= set(names):
            return substance
    return None


def _terms(words: list[str]) -> list[str]:
    """Joins the words that belong together, the longest run first."""
    terms = []
    while words:
        count = next((n for n in range(_MOST_WORDS_IN_TERM, 1, -1) if "".join(words[:n]) in _TERMS), 1)
        terms.append("".join(words[:count]))
        words = words[count:]
    return terms
