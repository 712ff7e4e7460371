import pytest

from domain.fuels import fuel_family, usual_adr_line, usual_density

LINES = {
    "UN 1203": "Pb95|Super|Super Plus|Super E10|Benzyna bezołowiowa 95 E10|Verva 98|Unleaded petrol|SP95-E10",
    "UN 1202 DIESEL": "ON|ON+|Super Diesel|Olej napędowy (ON) zimowy|Motorová nafta|Diesel B7 EN 590|V-Power Diesel",
    "UN 1202 HEATING": "Olej opałowy|Heizöl EL schwefelarm|Light heating oil|Heizöl extra leicht",
    "UN 1202 GAS OIL": "Gas oil",
    "UN 1223": "Kerosene|Super Kero|Premium paraffin",
    "UN 1965": "Autogas|Liquefied petroleum gas|Gaz płynny (LPG)|Flüssiggas|Propan-butan",
    "Not dangerous": "AdBlue|Ad Blue|Diesel exhaust fluid",
}
UNCERTAIN = (
    "Paraffinic diesel|Super HVO|HVO diesel|Heating gas|Diesel + AdBlue|Diesel+AdBlue|Nafta|Petroleum|Kerosin|Propane|"
    "Jet A-1 kerosene|E85|Super E85|ED95|Product 7|Premium|Shell Super|Benzyna lotnicza|Benzyna ekstrakcyjna|Gas|"
    "Heizöl S|Olej opałowy ciężki|Bio diesel|Diesel B100|Diesel additive|Diesel 95|Paraffin wax|Erdgas|Hel|Gasol|"
    "Petrol / Diesel|Waschbenzin|Olej silnikowy|Diesel 添加剂|"
)


@pytest.mark.parametrize("start", LINES)
def test_a_name_whose_every_word_is_known_gets_its_line(start):
    assert [name for name in LINES[start].split("|") if not usual_adr_line(name).startswith(start)] == []


def test_any_other_name_gets_no_line():
    assert [name for name in UNCERTAIN.split("|") if usual_adr_line(name)] == []


def test_usual_densities():
    names = "ON", "Pb 98", "LPG", "AdBlue", "Super HVO", "Nafta", "Diesel + AdBlue", "Product 7"
    assert [usual_density(name) for name in names] == [0.84, 0.75, 0.54, 1.09, 0.78, None, None, None]


def test_a_family_is_one_product():
    assert {fuel_family(name) for name in ("ON", "Olej napędowy (ON)", "Motorová nafta", "Gazole")} == {"diesel"}
    different = "Diesel", "ON+", "Premium diesel", "Gas oil", "HVO", "Nafta", "Kerosene", "Super", "Super+", "E10"
    assert len({fuel_family(name) for name in different}) == len(different)
