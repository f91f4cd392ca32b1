"""The usual headers of each kind of table. Only names whose meaning is certain belong here."""

from geo.layers.headers import Vocabulary, spellings
from geo.layers.quantities import DIMENSIONS, LENGTHS, LOADS, MASSES, TIMES, UNITS


def id_headers(nouns: str) -> str:
    forms = ("{}_id", "id_{}", "{}_no", "{}_nr", "{}_number", "{}_nummer", "{}_code", "code_{}", "codigo_{}")
    return " ".join(form.format(noun) for noun in nouns.split() for form in forms)


def name_headers(nouns: str) -> str:
    forms = ("{}_name", "nombre_{}", "nom_{}", "nome_{}")
    return " ".join(form.format(noun) for noun in nouns.split() for form in forms)


CUSTOMER_WORDS = "customer client cliente kunde kunden klant"
SITE_WORDS = "site depot facility standort sitio candidate"
_PLACE = "stop station location point place store shop warehouse hub locker school address order student"
_NAME = (
    "name nombre nome nom naam navn namn nimi nazwa nazev nev nume nama isim название наименование назва "
    "ονομα שם الاسم ชื่อ 名称 名稱 名前 이름"
)
_LABEL = f"{name_headers(_PLACE)} label title bezeichnung denominacion denominaci denominazione libelle"
_CAPACITY = (
    "capacity max_capacity capacidad capacidade capacite capacita kapazitat kapazitaet capaciteit "
    "kapacitet kapasiteetti pojemnosc kapacita kapacitas capacitate kapasite kapasitas "
    "вместимость місткість χωρητικοτητα السعة 容量 용량"
)
_COST = (
    "cost costs fixed_cost fixed_costs coste costo custo cout kosten fixkosten coste_fijo costo_fijo "
    "custo_fixo cout_fixe costo_fisso kostnad kustannus koszt naklady koltseg maliyet biaya "
    "стоимость вартість κοστος التكلفة 成本 費用 コスト 비용"
)

LONGITUDE = spellings(
    "lon lng long longitude longitud longitudine langengrad laengengrad "
    "geographische_lange geografische_lange "
    "intptlon intptlong intptlon10 intptlon20 centlon loncod londd longdd londec longdec geolon gpslon xlong "
    "lengtegraad længdegrad lengdegrad longitudinea pituusaste długosc_geograficzna zemepisna_delka "
    "zemepisna_dlzka hosszusag boylam bujur kinh_đo долгота довгота γεωγραφικο_μηκος קו_אורך خط_الطول "
    "ลองจิจูด देशांतर 经度 經度 経度 경도"
)
LATITUDE = spellings(
    "lat latitude lattitude latitud latitudine breitengrad geographische_breite geografische_breite "
    "intptlat intptlat10 intptlat20 centlat latcod latdd latdec geolat gpslat ylat "
    "breedtegraad breddegrad latitudinea leveysaste szerokosc_geograficzna zemepisna_sirka "
    "szelesseg enlem lintang vi_đo широта γεωγραφικο_πλατος קו_רוחב خط_العرض "
    "ละติจูด अक्षांश 纬度 緯度 위도"
)
_AXIS = (
    "{0} {0}coord coord{0} {0}coordinate {0}cor utm{0} {0}utm {0}koord {0}koordinate {0}坐标 {0}座標 {0}좌표"
)
EASTING = spellings(f"{_AXIS.format('x')} easting eastings east rechtswert ostwert este leste est ost")
NORTHING = spellings(f"{_AXIS.format('y')} northing northings north hochwert nordwert norte nord")
POSITION = spellings(
    "latlon latlng latlong latitude_longitude lonlat lnglat longlat longitude_latitude coordinates coords "
    "coordenadas coordonnees koordinaten coordinate gps geo_point geo_point_2d geolocation location position"
)
# Each is an id only where its values are all there and all different.
POSSIBLE_IDS = spellings(
    f"{id_headers(f'{_PLACE} {CUSTOMER_WORDS} {SITE_WORDS}')} code codigo codice kod pk key ref reference "
    f"nr nro no number nummer geoid {CUSTOMER_WORDS} {SITE_WORDS} geoid30 geoid20 geoid10 geoid00"
)
# A GIS numbers its rows by itself, so a name makes the better id.
ROW_COUNTERS = spellings("osm_id objectid fid gid ogc_fid uid uuid")

_ID = "id identifier identificador identifiant identificativo kennung tunnus идентификатор 编号 編號"
_AXES = {"x": LONGITUDE + EASTING, "y": LATITUDE + NORTHING}

CUSTOMERS = Vocabulary(
    "customers",
    {
        "id": spellings(f"{_ID} {id_headers(CUSTOMER_WORDS)}"),
        "name": spellings(f"{_NAME} {name_headers(CUSTOMER_WORDS)} {_LABEL}"),
        **_AXES,
        "demand": spellings(
            "demand demands daily_demand total_demand customer_demand demanda demande domanda bedarf "
            "nachfrage vraag efterfragan kysynta popyt zapotrzebowanie poptavka "
            "talep permintaan спрос попит ζητηση الطلب 需求 需求量 需要 需要量 수요 "
            "quantity qty cantidad quantidade quantite quantita menge aantal antal ilosc mnozstvi miktar "
            "количество кількість 数量 수량"
        ),
        "service_time": spellings(
            "service_time service_ti service_duration stop_time dwell_time service_min service_minutes "
            "service_s service_seconds tiempo_de_servicio tiempo_servicio tempo_de_servico temps_de_service "
            "tempo_di_servizio servicezeit servicetijd"
        ),
        "probability": spellings(
            "probability probabilit prob probabilidad probabilidade probabilite probabilita "
            "wahrscheinlichkeit"
        ),
    },
    spellings("customers customer clients clientes clienti kunden klanten demand"),
    units={"demand": LOADS, "service_time": TIMES, "probability": {"%": 0.01}},
)
SITES = Vocabulary(
    "sites",
    {
        "id": spellings(f"{_ID} {id_headers(SITE_WORDS)}"),
        "name": spellings(f"{_NAME} {name_headers(SITE_WORDS)} {_LABEL}"),
        **_AXES,
        "cost": spellings(f"{_COST} opening_cost open_cost site_cost setup_cost cout_d_ouverture"),
        "capacity": spellings(f"{_CAPACITY} site_capacity"),
        "radius": spellings("radius coverage_radius service_radius rayon raio raggio straal радиус 半径"),
        "status": spellings("status estado statut stato статус required existing excluded"),
    },
    spellings("sites site candidates depots facilities stores warehouses hubs standorte sitios"),
    units={"capacity": LOADS, "radius": UNITS},
)
SIZES = Vocabulary(
    "sizes",
    {
        "site": spellings(f"site {id_headers(SITE_WORDS)} {SITE_WORDS} id {name_headers(SITE_WORDS)}"),
        "capacity": spellings(f"{_CAPACITY} size"),
        "cost": spellings(f"{_COST} extra_cost size_cost additional_cost"),
    },
    spellings("sizes size site_sizes"),
    units={"capacity": LOADS},
)
VEHICLES = Vocabulary(
    "vehicles",
    {
        "type": spellings(
            f"type vehicle_type vehicle tipo typ fahrzeug vehiculo vehicule veiculo {_NAME} vehicle_name"
        ),
        "id": spellings(
            f"{id_headers('vehicle truck van bus fleet fahrzeug vehiculo')} id registration reg reg_no "
            "plate license_plate licence_plate number_plate kennzeichen matricula immatriculation targa vin"
        ),
        "capacity": spellings(
            f"{_CAPACITY} vehicle_capacity payload capacities capacity_1 load_capacity max_payload max_load "
            "weight_capacity max_weight nutzlast zuladung carga_util charge_utile seats seating_capacity"
        ),
        "cost": spellings(f"{_COST} vehicle_cost cost_per_vehicle cost_per_route"),
        "distance_cost": spellings(
            "distance_cost cost_per_km cost_km km_cost cost_per_mile cost_mi cost_mile unit_distance_cost"
        ),
        "time_cost": spellings(
            "time_cost cost_per_hour cost_hour cost_h hourly_cost cost_per_minute unit_duration_cost"
        ),
        "max_length": spellings(
            "max_length max_route_length max_distance longest_route range max_total_distance max_km max_miles"
        ),
        "max_duration": spellings(
            "max_duration max_route_duration max_time longest_shift shift max_total_time "
            "max_hours max_minutes"
        ),
        "count": spellings(
            "count available number number_available num_available quantity anzahl cantidad quantidade"
        ),
        "profile": spellings("profile vehicle_profile routing_profile"),
        "height": spellings("height vehicle_height max_height hohe hoehe altura hauteur altezza hoogte"),
        "width": spellings(
            "width vehicle_width max_width breite anchura ancho largeur larghezza largura breedte"
        ),
        "mass": spellings(
            "mass vehicle_mass gross_mass gross_vehicle_mass gross_vehicle_weight gvm gvw gvwr "
            "gesamtgewicht zulassiges_gesamtgewicht ptac mma"
        ),
    },
    spellings("vehicles vehicle fleet vehicle_types fahrzeuge vehiculos vehicules"),
    units={
        "capacity": LOADS,
        "distance_cost": LENGTHS,
        "time_cost": TIMES,
        "max_length": LENGTHS,
        "max_duration": TIMES,
        "height": DIMENSIONS,
        "width": DIMENSIONS,
        "mass": MASSES,
    },
)
