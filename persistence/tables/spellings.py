"""What offices call our tables and columns in English, Polish and German, without case, accents or spaces.

A column's own header is always recognised, so a new column needs no entry here. A spelling after the bar gives way
to a column with a stronger one. One that ends in "?" may mean something else, so the user is told when it is used.
"""

TABLE_NAMES = {
    "Settings": "settings setting parameters config ustawienia parametry einstellungen",
    "Products": "products product fuels produkty paliwa towary produkte kraftstoffe sorten artikel",
    "Depots": "depots depot terminals bazy baza terminale magazyny lager tanklager ladestellen",
    "Stations": "stations station sites customers stacje stacji odbiorcy klienci tankstellen stationen kunden",
    "Tankers": "tankers tanker fleet trucks vehicles cysterny pojazdy flota tabor tankwagen fahrzeuge fuhrpark flotte",
    "Supply": "supply supplies zaopatrzenie versorgung bezug bezugsquellen",
    "Crews": "crews crew zalogi zaloga obsada obsady besatzung besatzungen mannschaften",
    "Orders": "orders order zamowienia zamowienie zlecenia bestellungen auftrage auftraege",
    "Deliveries": "deliveries delivered actuals dostawy dostarczone wydania rozladunki lieferungen auslieferungen "
    "abgaben",
    "Absences": "absences absence downtime outages nieobecnosci przestoje urlopy abwesenheiten ausfalle ausfaelle "
    "ausfallzeiten fehlzeiten",
    "Tanks": "tanks zbiorniki behalter behaelter tankliste",
    "Readings": "readings reading inventory dips gauge gauges atg odczyty pomiary stany bestande bestaende tankbestand "
    "tankbestande fullstande fuellstaende peilungen",
    "Sales": "sales sprzedaz absatz verkauf verkaufe verkaeufe tagesabsatz",
    "Sales changes": "saleschanges zmianysprzedazy absatzanderungen absatzaenderungen",
    "Distances": "distances distance matrix times odleglosci macierz czasy entfernungen distanzen fahrzeiten",
}


def _of(*nouns: str) -> str:
    """Each noun's code or number."""
    after = "", "id", "code", "no", "nr", "num", "number", "nummer", "ref"
    before = "id", "kod", "nr", "numer", "symbol"
    return " ".join(form for noun in nouns for form in (*(noun + a for a in after), *(b + noun for b in before)))


_ANY_CODE = "code id kod symbol nr no number numer nummer kennung"
_STATION = _of(
    "station", "site", "petrolstation", "fillingstation", "gasstation", "shipto", "outlet", "deliverypoint", "stacja",
    "stacji", "stacjapaliw", "punkt", "punktu", "tankstelle", "tankstellen", "lieferstelle", "abladestelle",
    "warenempfanger", "warenempfaenger", "shiptoparty", "punktdostawy", "store",
)  # fmt: skip
_CUSTOMER = _of("customer", "client", "location", "odbiorca", "odbiorcy", "klient", "klienta", "kunde", "kunden")
_DEPOT = _of(
    "depot", "terminal", "homedepot", "loadingdepot", "base", "baza", "bazy", "bazapaliw", "magazyn", "magazynu",
    "terminalu", "lager", "tanklager", "ladestelle",
)  # fmt: skip
_PRODUCT = (
    f"{_of('product', 'produkt', 'produktu', 'artikel')} productname fuel fueltype grade fuelgrade nazwaproduktu "
    "paliwo rodzajpaliwa typpaliwa towar nazwatowaru gatunek asortyment kraftstoff kraftstoffart sorte ware "
    "produktname produktbezeichnung nazwapaliwa productdescription artikelbezeichnung materialkurztext"
)
_TANKER = (
    f"{_of('tanker', 'truck', 'vehicle', 'cysterna', 'cysterny', 'pojazd', 'pojazdu', 'tankwagen')} "
    f"{_of('fahrzeug', 'lkw', 'tkw')} | registration reg regno plate licenceplate licenseplate nrrej "
    f"nrrejestracyjny numerrejestracyjny rejestracja kennzeichen"
)
_DRIVER = "drivername kierowca fahrer"
_DAYS = "workdays workingdays availability dni dnipracy dostepnosc tage arbeitstage einsatztage"
_SHIFT = {
    "shift_start": "shiftfrom poczatekzmiany startzmiany zmianaod schichtbeginn schichtvon | start from od von beginn",
    "shift_end": "shiftto konieczmiany zmianado schichtende schichtbis | end to do bis koniec ende",
    "shift": "shifthours workinghours zmiana godzinypracy schicht schichtzeit",
}
_NOTES = (
    "note comment comments remark remarks instructions uwagi uwaga komentarz notatki bemerkung bemerkungen hinweis "
    "hinweise kommentar notiz notizen anmerkung anmerkungen"
)
ROW_LABELS = "rowlabels etykietywierszy zeilenbeschriftungen etiquettesdelignes etichettediriga etiquetasdefila"
_COMPARTMENT = _of("compartment", "comp", "pot", "chamber", "komora", "komory", "kammer")
_STATION_NAME = "stationname sitename nazwastacji tankstellenname stationsname"
_CUSTOMER_NAME = "customername nazwaodbiorcy nazwaklienta kundenname"
_PLACE = {
    "name": f"{_STATION_NAME} {_CUSTOMER_NAME} depotname terminalname nazwa nazwabazy bezeichnung tradingname "
    "| name1 description opis nom nome nomeimpianto nombre rotulo naam nazev denominazione namn navn nimi nev",
    "address": "addr street streetaddress postcode postalcode zip zipcode city town adres ulica kodpocztowy miasto "
    "miejscowosc adresse anschrift strasse hausnummer plz postleitzahl ort stadt hausnr nrdomu houseno housenumber "
    "numerdomu nrbudynku numerbudynku nrposesji kodpoczt poczta "
    "addressline1 addressline2 address1 address2 indirizzo comune cap direccion municipio localidad cp codigopostal "
    "codepostal ville commune morada localidade straat plaats adresa ulice obec mesto psc adress osoite cim",
    "latitude": "lat gpslat szerokosc szerokoscgeograficzna szergeogr szergeo szer breite breitengrad geobreite "
    "latitudine latitud breedtegraad | y?",
    "longitude": "lon long lng gpslon gpslong dlugosc dlugoscgeograficzna dlgeogr dlgeo dluggeogr dl lange laenge "
    "langengrad laengengrad geolange longitudine longitud lengtegraad | x?",
    "position": "gps coordinates coords latlon latlong latlng latitudelongitude gpscoordinates wspolrzedne "
    "wspolrzednegps pozycja koordinaten gpskoordinaten",
    "hours": "openinghours openhours hours opening openingtimes businesshours deliveryhours godzinyotwarcia godziny "
    "godzotwarcia godzinypracy godzinydostaw czynne czynna otwarte offnungszeiten oeffnungszeiten offnungszeit "
    "geoffnet | horario? horaires? orario? orari?",
    "opens": "openfrom opensat openingtime hoursfrom openinghoursfrom otwarcie czynneod godzinyod godzinyotwarciaod "
    "geoffnetvon offnet offnungszeitenvon | from od von",
    "closes": "close opento openuntil closesat closingtime hoursto openinghoursto zamkniecie czynnedo godzinydo "
    "godzinyotwarciado geoffnetbis schliesst offnungszeitenbis | to do bis until",
}

COLUMN_NAMES = {
    "Settings": {
        "setting": "name parameter key option ustawienie parametr nazwa einstellung",
        "value": "wartosc wert",
        "company": "companyname carrier firma nazwafirmy przewoznik firmenname unternehmen",
        "paper": "papersize papier formatpapieru papierformat",
        "currency": "waluta wahrung waehrung",
        "value_unit": "units jednostka jm einheit",
        "objective": "goal cel kryterium ziel",
        "fuel_price": "dieselprice cenapaliwa kraftstoffpreis dieselpreis",
        "detour_factor": "detour wspolczynnikobjazdu wspolczynnikwydluzenia umwegfaktor",
        "average_speed": "speed avgspeed sredniapredkosc predkosc durchschnittsgeschwindigkeit geschwindigkeit",
    },
    "Products": {
        "name": f"{_PRODUCT} | name nazwa bezeichnung",
        "density": "specificgravity gestosc ciezarwlasciwy dichte gestoscw15c dichtebei15c densityat15c",
        "adr_line": "adr adrdescription dangerousgoods opisadr adrzeile adrtext gefahrgut gefahrgutangabe",
    },
    "Depots": {
        "code": f"{_DEPOT} | {_ANY_CODE}",
        **_PLACE,
        "loading_minutes": "loading loadingtime loadtime czaszaladunku zaladunek czasnalewu ladezeit beladezeit "
        "ladedauer",
        "bays": "loadingbays numberofbays noofbays gantries racks loadingracks loadinglanes stanowiska liczbastanowisk "
        "iloscstanowisk stanowiskanalewcze stanowiskazaladunkowe stanowiskazaladunku nalewaki ladeplatze ladeplaetze "
        "anzahlladeplatze ladespuren ladebuchten ladebuhnen fullbuhnen fuellbuehnen fullspuren fullstellen",
    },
    "Stations": {
        "code": f"{_STATION} | {_CUSTOMER} {_ANY_CODE}",
        **_PLACE,
        "stop_minutes": "stop stoptime servicetime service unloading unloadingtime czaspostoju postoj czasobslugi "
        "czasrozladunku rozladunek standzeit stoppzeit entladezeit abladezeit",
        "phone": "phoneno phonenumber telephone telephonenumber tel telno publicphonenumber contactphone telefon "
        "nrtelefonu numertelefonu nrtel telefonnummer telefonnr telnr rufnummer telefono | mobile mobil handy",
        "allowed": "allowedtankers allowedvehicles access dozwolone dozwolonepojazdy dozwolonecysterny erlaubt "
        "erlaubtefahrzeuge zugelassen zufahrt",
        "notes": _NOTES,
    },
    "Tankers": {
        "code": f"{_TANKER} {_ANY_CODE}",
        "type": "vehicletype tankertype kind typ rodzaj typpojazdu fahrzeugtyp art",
        "driver": _DRIVER,
        "depot": _DEPOT,
        "compartment": _COMPARTMENT,
        "compartments": "compartment compartmentsizes pots komory pojemnosckomor pojemnoscikomor kammern kammergrossen "
        "kammervolumen | capacity? volume? pojemnosc? kapazitat? volumen? fassungsvermogen?",
        "count": "noofcompartments compartmentcount liczbakomor ilosckomor anzahlkammern kammeranzahl kammerzahl",
        "metered": "meter flowmeter licznik przeplywomierz zlicznikiem zahler zaehler messanlage",
        "payload_kg": "payload maxload maxweight maxpayload ladownosc nutzlast zuladung",
        "pump_rate": "pump flowrate unloadingrate wydajnoscpompy wydajnosc pumpleistung pumpenleistung forderleistung",
        "days": _DAYS,
        **_SHIFT,
        "max_hours": "maxworkinghours maxworkingtime maxshift maxshiftlength maksczaspracy maxczaspracy maksgodzin "
        "maxarbeitszeit maxstunden",
        "max_driving_hours": "maxdriving maxdrivingtime maksczasjazdy maxczasjazdy maxlenkzeit lenkzeit",
        "break_after_hours": "breakafter przerwapo pausenach",
        "break_minutes": "break breaklength przerwa dlugoscprzerwy czasprzerwy pause pausendauer",
        "min_trips": "minimumtrips minkursow minkursy minliczbakursow mintouren minfahrten",
        "max_trips": "maximumtrips makskursow maxkursow maxkursy maksliczbakursow maxliczbakursow maxtouren maxfahrten",
        "max_stops": "maximumstops maxdrops maksstacji maxstacji makspostojow maxpostojow maxstopps",
        "full_loads": "fullload fullloadsonly pelneladunki pelnyladunek vollladung volleladung",
        "fixed_cost": "costperday costpershift kosztstaly kosztystale fixkosten",
        "cost_per_km": "costkm kosztzakm kosztnakm kosztkm stawkazakm kostenprokm kostenjekm kostenkm kmkosten",
        "cost_per_hour": "costhour costh hourlycost kosztzagodzine kosztgodziny stawkagodzinowa kostenprostunde "
        "kostenjestunde stundensatz",
        "empty_rate": "empty consumptionempty spalaniepusty spalanienapusto spalaniebezladunku verbrauchleer",
        "full_rate": "consumptionfull spalaniepelny spalaniezladunkiem verbrauchvoll verbrauchbeladen",
        "loads_at": "loadat liftsat loadsfrom loadingdepots loadingterminals bazyzaladunku bazyzaladunkowe "
        "miejscazaladunku terminalezaladunku ladujew ladujesiew zaladunekw ladtin laedtin ladtbei laedtbei beladungin "
        "beladungbei ladestellen ladeorte | terminals? depots? terminale? bazy? loadingterminal? loadingpoint? "
        "loadingpoints? bazazaladunku? miejscezaladunku? ladeort?",
        "carries": "cancarry maycarry allowedproducts productsallowed permittedproducts przewozi mozeprzewozic "
        "dozwoloneprodukty dozwolonepaliwa przewozoneprodukty erlaubteprodukte zugelasseneprodukte transportiert "
        "befordert befoerdert | products? grades? fuels? produkty? paliwa? produkte? sorten? kraftstoffe?",
        "unbaffled": "nobaffles withoutbaffles smoothbore bezfalochronow bezprzegrod brakfalochronow ohneschwallwand "
        "ohneschwallwande ohneschwallwaende ohneschwallbleche keineschwallwande",
        "baffled": "baffles surgeplates falochrony schwallwande schwallwaende schwallbleche",
    },
    "Supply": {
        "depot": f"{_DEPOT} depotname terminalname nazwabazy | loadingpoint miejscezaladunku ladeort",
        "product": _PRODUCT,
        "price": "unitprice priceperlitre priceperliter rackprice netprice cena cenazalitr cenanetto cenajednostkowa "
        "preis preisproliter preisjeliter literpreis nettopreis",
        "daily_limit": "dailyallocation dailyquota dailymax maxperday limitperday litresperday limitdzienny "
        "dziennylimit limitnadzien przydzialdzienny tageslimit tageskontingent tagesmenge tageshochstmenge limitprotag "
        "limitdobowy | limit allocation quota przydzial kontingent",
    },
    "Crews": {
        "tanker": _TANKER,
        "driver": f"{_DRIVER} fahrername | crew zaloga obsada besatzung name imieinazwisko nazwisko",
        "days": f"{_DAYS} weekdays dnitygodnia wochentage | day date dzien data tag datum",
        "shift_start": f"{_SHIFT['shift_start']} starttime poczatek godzod godzinaod arbeitsbeginn dienstbeginn",
        "shift_end": f"{_SHIFT['shift_end']} endtime finish godzdo godzinado arbeitsende dienstende",
        "shift": f"{_SHIFT['shift']} | hours time godziny oddo arbeitszeit arbeitszeiten dienstzeit zeit vonbis",
    },
    "Orders": {
        "number": f"{_of('order', 'salesorder', 'salesdoc', 'salesdocument')} "
        f"{_of('zamowienie', 'zamowienia', 'zam', 'zlecenie', 'zlecenia')} "
        f"{_of('auftrag', 'auftrags', 'bestellung', 'bestell', 'verkaufsbeleg')} | reference ref "
        f"{_of('po', 'doc', 'document', 'beleg', 'dokument', 'dokumentu')}",
        "station": f"{_STATION} | {_CUSTOMER} destination deliverto miejscedostawy lieferort empfanger {ROW_LABELS}",
        "station_name": f"{_STATION_NAME} | {_CUSTOMER_NAME} name nazwa",
        "product": f"{_PRODUCT} | item material",
        "litres": "quantity qty volume vol ordered orderedquantity orderquantity orderqty ilosc ilosczamowiona "
        "objetosc wolumen menge bestellmenge liefermenge volumen auftragsmenge | amount?",
        "unit": "uom units unitofmeasure jm jednostka jednostkamiary einheit me mengeneinheit salesunit "
        "verkaufsmengeneinheit",
        "date": "deliverydate deliveryday duedate requesteddate requireddate datadostawy dziendostawy termindostawy "
        "datarealizacji lieferdatum liefertag liefertermin wunschtermin wunschlieferdatum delivdate deldate "
        "requesteddeliverydate daterequired terminrealizacji | required day due delivery data dzien termin datum tag "
        "orderdate? datazamowienia? bestelldatum? auftragsdatum?",
        "window_from": "timefrom fromtime windowfrom windowstart deliveryfrom deliverywindowfrom timewindowfrom "
        "earliest notbefore start starttime od godzod godzinaod godzinyod oknood oknodostawyod dostawaod von ab "
        "zeitvon zeitfenstervon uhrzeitvon lieferzeitvon fruhestens",
        "window_to": "timeto totime windowto windowend deliveryto deliverywindowto timewindowto latest notafter until "
        "till by deadline end endtime do godzdo godzinado godzinydo oknodo oknodostawydo dostawado bis zeitbis "
        "zeitfensterbis uhrzeitbis lieferzeitbis spatestens",
        "window": "timewindow deliverywindow timeslot slot fromto deliveryhours okno oknoczasowe oknodostawy oddo "
        "godzinydostawy zeitfenster lieferfenster vonbis | time hours deliverytime godziny godzina godzinadostawy "
        "zeit uhrzeit lieferzeit",
        "priority": "prio urgency priorytet pilnosc prioritat prioritaet dringlichkeit",
        "urgent": "rush pilne dringend eilig eilt",
        "status": "orderstatus statuszamowienia auftragsstatus bestellstatus deliverystatus overallstatus "
        "statusdostawy statusrealizacji lieferstatus gesamtstatus",
        "cancelled": "canceled cancel iscancelled deleted deletionflag deletionindicator void voided blocked "
        "deliveryblock creditblock onhold hold rejected anulowane anulowano anulowany anulowana anulacja usuniete "
        "zablokowane blokada wstrzymane odrzucone storno storniert stornokennzeichen geloscht loschkennzeichen "
        "gesperrt sperre liefersperre abgesagt",
        "confirmed": "isconfirmed approved accepted released potwierdzone potwierdzono potwierdzony zatwierdzone "
        "zaakceptowane bestatigt bestaetigt freigegeben freigabe genehmigt",
        "line": "line lineno linenr linenum lineitem orderline itemno itemnumber position pos posnr pozycja poz "
        "nrpozycji positionsnummer",
        "compartment": _COMPARTMENT,
        "split": "splittable cansplit maysplit podzial moznadzielic dzielenie dzielone teilbar teillieferung",
        "min_litres": "minliters minquantity minqty minvolume minimum minilosc iloscmin iloscminimalna minlitry "
        "minlitrow mindestmenge minmenge minliter",
        "one_of": "either alternative jednoz alternatywa einsvon einesvon",
        "depot": _DEPOT,
        "load_after": "readyat loadfrom releasetime zaladunekpo zaladunekod ladenab ladennach",
        "notes": _NOTES,
        "max_litres": "maxliters maximumlitres maximumliters maxquantity maximumquantity maxqty maxvolume topupto "
        "maksilosc maxilosc iloscmax iloscmaks iloscmaksymalna maksymalnailosc makslitry maxlitry makslitrow maxlitrow "
        "hochstmenge hoechstmenge maxmenge maximalmenge maximalemenge maxliter",
        "together": "delivertogether keeptogether onestop samestop wspolnie dostawarazem dostarczycrazem jednadostawa "
        "dostawalaczna zusammen gemeinsam zusammenliefern gemeinsamliefern",
        "last_date": "lastday latestdate latestday latestdeliverydate ostatnidzien ostatniadata ostatnitermin "
        "najpozniejszadata najpozniejszytermin terminostateczny ostatecznytermin najpozniej letztertag letztesdatum "
        "letztertermin spatestesdatum spaetestesdatum spatestertermin spaetestertermin spatesteslieferdatum "
        "spatesterliefertermin",
    },
    "Distances": {
        "origin": "origin source start fromid fromcode fromstation fromplace idfrom od z skad idod odid von quelle",
        "target": "destination dest target end toid tocode tostation toplace idto do dokad iddo doid nach ziel bis",
        "km": "distance dist length roaddistance odleglosc dystans entfernung distanz strecke",
        "minutes": "time duration traveltime drivingtime drivetime czas czasjazdy czasprzejazdu zeit dauer fahrzeit "
        "fahrtzeit",
    },
}

_ORDERS = COLUMN_NAMES["Orders"]
COLUMN_NAMES["Deliveries"] = {
    "number": _ORDERS["number"],
    "product": _ORDERS["product"],
    "litres": "quantity qty volume vol ilosc objetosc wolumen menge liefermenge volumen delivered deliveredlitres "
    "istmenge abgabemenge dostarczono wydano geliefert | amount?",
    "date": "deliverydate datetime dateandtime timestamp deliveredat deliveredon datadostawy dataigodzina dataiczas "
    "datagodzina dataczas datawydania datarozladunku znacznikczasu lieferdatum datumuhrzeit datumzeit datumunduhrzeit "
    "zeitstempel zeitpunkt abgabedatum | day data dzien datum tag",
    "time": "deliverytime starttime arrivaltime actualtime godzina czas godz godzinadostawy czasdostawy czaswydania "
    "uhrzeit zeit lieferzeit abgabezeit | start arrives arrived arrival poczatek przyjazd beginn ankunft",
    "tanker": _TANKER,
    "notes": f"{_NOTES} reason powod przyczyna grund",
    "trip": "tripno tripnumber kurs nrkursu tour fahrt",
    "order_date": "datazamowienia bestelldatum auftragsdatum",
    "station": f"{_STATION} | {_CUSTOMER} {_STATION_NAME} {_CUSTOMER_NAME} destination deliverto "
    "miejscedostawy lieferort empfanger",
    "ordered": "ordered orderedquantity orderquantity orderqty zamowiono ilosczamowiona bestellt bestellmenge "
    "auftragsmenge",
    "planned": "planned plannedquantity preset zaplanowano iloscplanowana geplant sollmenge planmenge",
    "unit": _ORDERS["unit"],
    "status": "state deliverystatus stan statusdostawy zustand lieferstatus",
    "compartment": _COMPARTMENT,
    "ticket": _of(
        "ticket",
        "meterticket",
        "docket",
        "kwit",
        "kwitu",
        "paragon",
        "paragonu",
        "wz",
        "bon",
        "messbeleg",
        "lieferschein",
    ),
}
COLUMN_NAMES["Absences"] = {
    "tanker": _TANKER,
    "driver": f"{_DRIVER} fahrername | employee pracownik mitarbeiter",
    "depot": _DEPOT,
    "first_day": "firstdate pierwszydzien erstertag | startdate fromdate datefrom dataod oddnia datarozpoczecia "
    "datumvon vondatum startdatum",
    "last_day": "lastdate ostatnidzien letztertag | enddate todate dateto datado dodnia datazakonczenia "
    "datumbis bisdatum enddatum",
    "from_time": "closedfrom absentfrom "
    "firsttime fromtime timefrom starttime start od godzod godzinaod odgodziny poczatek von ab uhrzeitvon "
    "zeitvon beginn",
    "until_time": "closeduntil closedto absentuntil "
    "lasttime untiltime totime timeto endtime to end do godzdo godzinado dogodziny koniec bis uhrzeitbis "
    "zeitbis ende",
    "day": "date dzien data tag datum",
    "reason": f"cause powod przyczyna grund ursache | {_NOTES}",
}
_OF_A_TANK = {
    "station": f"{_STATION} | {_STATION_NAME} {_CUSTOMER} {_CUSTOMER_NAME}",
    "product": f"{_PRODUCT} | item material",
}
_TANK = f"{_of('tank', 'zbiornik', 'zbiornika', 'behalter', 'behaelter')} tankname nazwazbiornika"
_DAY = "day data dzien datum tag datetime timestamp dataiczas dataigodzina zeitpunkt zeitstempel"
COLUMN_NAMES["Tanks"] = _OF_A_TANK | {
    "name": _TANK,
    "capacity": "tankcapacity safefill safefilllevel safecapacity maxfill pojemnosc pojemnosczbiornika kapazitat "
    "kapazitaet fassungsvermogen fassungsvermoegen | size tanksize tankgrosse nennvolumen",
    "reserve": "safetystock minstock minimumstock minlevel minimumlevel rezerwa zapasminimalny stanminimalny "
    "mindestbestand sicherheitsbestand",
    "daily_sales": "averagesales avgdailysales averagedailysales salesperday sprzedazdzienna dziennasprzedaz "
    "sredniasprzedaz tagesabsatz absatzprotag",
    "min_drop": "minimumdrop mindelivery minimumdelivery minimalnadostawa mindostawa mindestmenge mindestlieferung "
    "mindestliefermenge",
}
COLUMN_NAMES["Readings"] = _OF_A_TANK | {
    "tank": _TANK,
    "date": f"{_DAY} readingdate dipdate dataodczytu datapomiaru messdatum ablesedatum",
    "time": "readingtime diptime godzina godz czas uhrzeit zeit",
    "litres": "volume vol grossvolume currentvolume fuelvolume productvolume stock currentstock inventory reading stan "
    "stanpaliwa zapas objetosc objetoscrzeczywista volumen bestand tankbestand inhalt tankinhalt fullmenge fuellmenge "
    "| quantity qty ilosc menge level dip fullstand fuellstand",
    "unit": _ORDERS["unit"],
}
COLUMN_NAMES["Sales"] = _OF_A_TANK | {
    "tank": _TANK,
    "date": f"{_DAY} salesdate saledate businessdate businessday tradingday datasprzedazy verkaufsdatum verkaufstag",
    "litres": "salesunits salesvolume salesquantity salesqty sold litressold literssold volumesold quantitysold "
    "unitssold sprzedano iloscsprzedana sprzedanelitry absatz absatzmenge verkauft verkaufsmenge verkauftemenge "
    "| sales dailysales sprzedaz verkauf tagesabsatz volume quantity qty ilosc menge",
    "unit": _ORDERS["unit"],
}
COLUMN_NAMES["Sales changes"] = _OF_A_TANK | {
    "first_day": f"{COLUMN_NAMES['Absences']['first_day']} from od von",
    "last_day": f"{COLUMN_NAMES['Absences']['last_day']} to until do bis",
    "per_cent": "percent percentage procent prozent",
    "reason": COLUMN_NAMES["Absences"]["reason"],
}
_ORDERS |= {"tank": f"| {_TANK}"}
for _table in "Tankers", "Crews":
    COLUMN_NAMES[_table]["language"] = "driverlanguage jezyk jezykkierowcy sprache fahrersprache"
COLUMN_NAMES["Settings"] |= {"country": "kraj land", "stock_safety": "bezpieczenstwozapasu bestandssicherheit"}

# What single words say of a header that is not spelt as above, or of a cell. A star stands for any letters.
WORDS = {
    "quantity": "quant* qty qte vol volum* ilosc* objetosc wolumen *menge *mengen cantidad mnozstvi ordered zamowiono "
    "bestellt",
    "total": "total* sum razem suma lacznie ogolem *summe gesamt* insgesamt",
    "money": "price* *preis* cena ceny prix prezz* precio* value *wert wartosc* cost* koszt* *kosten vat tax* mwst "
    "*steuer akcyza excise duty kwota *betrag eur euro pln zl usd gbp chf czk currency waluta wahrung discount rabat* "
    "marza margin paid payment* platnos* zaplac* oplac* zahlung* bezahlt invoice* faktur* rechnung* billing balance "
    "saldo revenue umsatz rate stawka fee",
    "contact": "*phone* tel *telefon* mobile mobil handy fax email mail contact kontakt* post postcode postal zip plz "
    "pocztowy postleitzahl psc cap cp nip regon iban house domu hausnr hausnummer",
    "stock": "stock* capacity ullage tank tanks zbiornik* zapas* pojemnosc *bestand sprzedaz absatz level dip",
    "weight": "weight *gewicht* masa waga kg t tonnes tons tonnen density gestosc dichte",
    "region": "region* provin* count[yr]* kraj land bundesland wojewodztw* powiat* gmin* teryt depart* municip* "
    "comune commune ccaa insee istat area district zone state",
    "background": "amount net netto gross brutto sales stan stany temp* km distance odleglosc entfernung minutes time "
    "lat latitude lon lng longitude plant werk org organi* division sparte channel material* artikel* sku ean indeks "
    "customer account kunde* klient* kontrahent* payer sold vehicle truck tanker pojazd* cysterna fahrzeug lkw driver "
    "kierowca fahrer carrier przewoznik spedit* route trip tour trasa kurs user by contract umowa vertrag* week year "
    "month tydzien rok kw jahr lp lfd row brand marka marke sms printed adr",
    "id": "id* *id uuid guid code codice codigo kod key ref* no nr num number numer numero *nummer *nr kennung",
    "document": "doc docs document* dokument* order orders *beleg* *auftrag* zamowieni[ae] zam zleceni[ae] bestell* "
    "ticket booking requisition lieferschein* wz commande ordine pedido",
    "date": "date dt day data dzien *datum *termin* tag fecha",
    "delivery": "deliv delivery deliver del dlv dostaw* *liefer* wunsch* req reqd request* requir* need* wanted due "
    "shipment shipping wysylki versand* realizacji livraison consegna entrega dodani",
    "ordering": "order ordered placed doc document beleg* bestell* auftrag* zamowienia zlozenia dokumentu",
    "other date": "creat* entry entered received print* export* updat* chang* "
    "modif* load* issue* valid* erfass* angelegt erstell* *ander* eingang* lade* utworz* "
    "wystaw* wprowadz* przyjecia wydruku zaladunku lieferschein* last previous ostatni* letzte*",
    "past": "delivered actual shipped dostarcz* zrealizowan* wydan[aeoy] geliefert* ausgeliefert* ist remaining rest* "
    "pozosta*",
    "actual": "delivered actual* dispensed discharged unloaded dostarcz* wydan[aeoy] rozladowan* zrealizowan[aeoy] "
    "geliefert* ausgeliefert* abgegeben* abgabe abgabemenge abgabevolumen ist istmenge",
    "planned": "plan planned preset zaplanowan* planowan* geplant* soll sollmenge planmenge",
    "metered": "ambient observed gross net standard corrected rzeczywist* rzecz otoczenia referencyjn* brutto netto vt "
    "betriebs* umgebung* normvolumen kompensiert* unkompensiert*",
    "gauge": "totali[sz]er counter start end before after loaded remaining left "
    "licznik* przed zaladowan* pozosta* *zahlerstand geladen* rest*",
    "ordered": "zamowion* zamowiono",
    "temperature": "temp*",
    "limit": "min max minimum maximum mindest* maks* count average avg anzahl liczba mittelwert srednia",
    "status": "*status* stat state stage stan zustand etap statut stato estado",
    "state": "open new confirmed approved released planned pending cancel* void* deleted rejected blocked hold "
    "delivered completed closed done draft otwart[eya] now[eya] potwierdzon* zatwierdzon* anulowan* wstrzyman* "
    "zablokowan* odrzucon* zrealizowan* dostarczon* offen neu bestatigt freigegeben storn* gesperrt *geliefert "
    "erledigt abgelehnt abgesagt",
    "cancelled": "cancel* void* delet* block* hold reject* anul* usuni* blokad* zablokowan* wstrzyman* odrzuc* storn* "
    "*losch* *sperr* absage* abgesagt abgelehnt",
    "confirmed": "confirmed approved accepted released potwierdzon* zatwierdzon* zaakceptowan* bestatigt freigegeben",
    "negation": "not non un nie bez nicht ohne kein* can may allow*",
    "range start": "from od von ab earliest",
    "range end": "to until till do bis latest",
    "loading": "load* lift* terminal* zaladun* lade* belad*",
    "availability": "*status* active inactive available service aktywn* dostepn* sprawn* aktiv verfugbar einsatzbereit",
}
