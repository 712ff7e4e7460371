"""An invented region with addresses."""

from tests.support.road_maps import write_map


def house(street, number, town="", postcode="", **more):
    tags = {"addr:street": street, "addr:housenumber": number, "addr:city": town, "addr:postcode": postcode}
    return {key: value for key, value in tags.items() if value} | more


def street(name, *points):
    return list(points), {"name": name}


ROADS = [
    street("Adama Mickiewicza", (0, 0), (0.2, 0), (0.4, 0), (0.6, 0), (0.64, 0), (0.9, 0)),
    street("3 Maja", (0, 0), (0, 0.3), (0, 0.6)),
    street("Aleja Jana Pawła II", (0, 0.6), (0.3, 0.6), (0.6, 0.6)),
    street("Polna", (0, 0), (-0.3, 0), (-0.6, 0)),
    street("Nowa Leśna", (0, 0), (0, -0.4)),
    street("Szosa Długa", (0.9, 0), (2, 0), (2.5, 0), (3.4, 0)),
    street("Polna", (4, 3), (4.2, 3), (4.4, 3)),
    street("Münchener Straße", (40, 0), (40.2, 0), (40.5, 0)),
    street("Bahnhofstraße", (40, 0), (40, 0.3)),
    street("Bahnhofstraße", (44, 0), (44, 0.3)),
    street("Avenue Saint-Michel", (40, 0), (40, -0.3)),
    ([(-3, -3), (-3, -3.1), (80, 0), (120, 0), (160, 0)], {}),
]
POINTS = {
    (0, 0): {"place": "town", "name": "Żabin Wielkopolski", "population": "30000"},
    (0.2, 0): house("Adama Mickiewicza", "12", "Żabin Wielkopolski", "62-500"),
    (0.4, 0): house("Adama Mickiewicza", "20-24"),
    (0.6, 0): house("Adama Mickiewicza", "40"),
    (0.64, 0): {"amenity": "fuel", "brand": "Petra"},
    (0, 0.3): house("3 Maja", "5"),
    (0.3, 0.6): house("Aleja Jana Pawła II", "2"),
    (-0.3, 0): house("Polna", "1", "Żabin Wielkopolski", "62-500"),
    (0, -0.4): house("Nowa Leśna", "8"),
    (2, 0): {"amenity": "fuel", "brand": "Petra"},
    (2.5, 0): {"amenity": "fuel", "name": "Oktan"},
    (4, 3): {"place": "village", "name": "Wólka"},
    (4.2, 3): house("Polna", "1", "Wólka", "62-500"),
    (4.4, 3): house("Polna", "31", "Wólka", "62-500"),
    (-3, -3): {"place": "village", "name": "Kowalewo"},
    (-3, -3.1): house("", "12", "", "62-500", **{"addr:place": "Kowalewo"}),
    (40, 0): {"place": "city", "name": "Großstädt", "population": "400000"},
    (40.2, 0): house("Münchener Straße", "7a", "Großstädt", "01067"),
    (40.5, 0): house("Münchener Straße", "7", "Großstädt", "01067"),
    (40, 0.3): house("Bahnhofstraße", "3", "Großstädt", "01067"),
    (44, 0.3): house("Bahnhofstraße", "9", "Großstädt", "01099"),
    (40, -0.3): house("Avenue Saint-Michel", "4 bis"),
    (80, 0): {"place": "village", "name": "Neudorf"},
    (120, 0): {"place": "village", "name": "Neudorf"},
    (160, 0): house("Randweg", "1", "Jenseits"),
}


def write_region(path):
    return write_map(path, ROADS, POINTS)
