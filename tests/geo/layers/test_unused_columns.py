import pytest

from geo.layers import ReadOptions, read_customers, read_sites, read_sizes, read_vehicles
from tests.geo.layers.files import save

PLAIN = {
    "customers": ("id,lon,lat,demand", "A,1,2,3"),
    "sites": ("id,lon,lat,cost,capacity", "A,1,2,3,4"),
    "vehicles": ("type,capacity,cost", "van,1,2"),
    "sizes": ("site,capacity,cost", "A,1,2"),
}
RULES = {
    "customers": "tw_start TW2_END TimeWindowStart1 TimeWindow time_windows window_end earliest "
    "due_time ready "
    "opening_hours Öffnungszeiten skills SpecialtyNames needs priority penalty Revenue "
    "pickup PickupQuantities "
    "weight_kg volume demand2 pallets depot home_site RouteName day radius CurbApproach Cutoff_Minutes "
    "service duration unload_min max_wait probabilty MaxViolationTime1 setup",
    "sites": "opens closes TimeWindowEnd opening_hours loading_time unit_cost closing_cost rent capacity_2 "
    "max_vehicles min_load Weight range raduis active site_kind",
    "vehicles": "depot StartDepotName start_lat speed speed_factor shift_start EarliestStartTime break_time "
    "skills max_tasks MaxOrderCount max_trips one_way volume_m3 seats weight CostPerUnitTime "
    "per_km fuel_cost "
    "MaxTotalTravelTime OvertimeStartTime length co2 max_speed working_hours qty",
    "sizes": "unit_cost radius rent max_vehicles",
}
HARMLESS = {
    "customers": "address phone email postcode city country notes population order_id service_type area "
    "created_date min_x floors shop website owner account height Shape_Area",
    "sites": "address phone operator website area county post opened_year description",
    "vehicles": "make model year colour driver_name notes odometer",
    "sizes": "label floor_area",
}


def notes_on(folder, subject, text, **options):
    path, options = save(folder, text), ReadOptions(**options)
    if subject in ("customers", "sites"):
        return list((read_customers if subject == "customers" else read_sites)(path, options).notes)
    notes = []
    (read_vehicles if subject == "vehicles" else read_sizes)(path, options, notes.append)
    return notes


def with_column(subject, header, cell="5"):
    return f"{PLAIN[subject][0]},{header}\n{PLAIN[subject][1]},{cell}\n"


@pytest.mark.parametrize("subject", RULES)
def test_every_column_that_looks_like_a_rule_is_named(tmp_path, subject):
    def is_named(header):
        return any(repr(header) in note for note in notes_on(tmp_path, subject, with_column(subject, header)))

    assert [header for header in RULES[subject].split() if not is_named(header)] == []


@pytest.mark.parametrize("subject", HARMLESS)
def test_harmless_columns_get_no_note(tmp_path, subject):
    for header in HARMLESS[subject].split():
        assert notes_on(tmp_path, subject, with_column(subject, header)) == []


def test_rules_share_one_note_and_an_empty_column_is_no_rule(tmp_path):
    text = with_column("customers", "tw_start,tw_end,skills,Lieferung,priority", "8:00,9:00,a,08:00-12:00,")
    assert notes_on(tmp_path, "customers", text) == [
        "These columns of table.csv are not used, as plans have no such rules: "
        "'tw_start', 'tw_end' and 'Lieferung' (time windows); 'skills' (skills)."
    ]


@pytest.mark.parametrize(
    ("subject", "text", "advice"),
    [
        ("vehicles", "type,weight\nvan,900\n", "--vehicle-column capacity=weight"),
        ("vehicles", "type,gross weight\nvan,3.5\n", '--vehicle-column "mass=gross weight"'),
        ("vehicles", "type,CostPerUnitDistance\nvan,2\n", "distance_cost=CostPerUnitDistance"),
        ("vehicles", "type,total_weight_kg\nvan,900\n", "capacity=total_weight_kg"),
        ("customers", "id,demand,ab\nA,2,08:30\n", "'ab' (times of day)"),
        ("vehicles", "type,cots\nvan,2\n", "--vehicle-column cost=cots"),
        ("customers", "id,DeliveryQuantities\nA,2\n", "--customer-column demand=DeliveryQuantities"),
        ("customers", "id,demand,service\nA,2,300\n", "--customer-column service_time=service"),
        ("sites", "id,capcity\nA,2\n", "--site-column capacity=capcity"),
        ("sites", "id,role\nA,Existing\nB,Candidate\n", "--site-column status=role"),
        ("sites", "id,must open\nA,yes\nB,no\n", '--site-column "status=must open"'),
        ("sites", "id,required,excluded\nA,1,0\nB,0,1\n", "--site-column status=excluded"),
        ("sites", "id,facility_type\nA,1\nB,2\n", "--site-column status=facility_type"),
        ("customers", "id,type,demand\nA,Depot,0\nB,shop,1\n", '--customer-where "type!=Depot"'),
    ],
)
def test_the_advice_names_the_right_role(tmp_path, subject, text, advice):
    assert any(advice in note for note in notes_on(tmp_path, subject, text))


def test_a_role_that_the_user_left_empty_is_not_suggested(tmp_path):
    assert notes_on(tmp_path, "sites", "id,rent\nA,2\n", columns={"cost": ""}) == []


@pytest.mark.parametrize("cells", [("Candidate", "Required", "Competitor", "Chosen"), "0123"])
def test_the_facility_type_of_arcgis_is_the_status(tmp_path, cells):
    rows = "".join(f"S{index},0,{cell}\n" for index, cell in enumerate(cells))
    layer = read_sites(save(tmp_path, f"Name,Status,FacilityType\n{rows}"))
    assert layer.table["status"].tolist() == ["candidate", "required", "excluded", "candidate"]
    assert ["as in ArcGIS" in note for note in layer.notes] == [True]


def test_a_facility_type_of_the_users_own_is_left_alone(tmp_path):
    layer = read_sites(save(tmp_path, "id,FacilityType\nA,Clinic\nB,Hospital\n"))
    assert (set(layer.table["status"]), layer.notes) == ({"candidate"}, ())


@pytest.mark.parametrize("header", ["Standzeit (Min.)", "tempo de atendimento", "visit_minutes"])
def test_stop_times_in_other_words_are_suggested(tmp_path, header):
    notes = read_customers(save(tmp_path, f"id,demand,{header}\nA,1,10")).notes
    assert f"service_time={header}" in " ".join(notes)


@pytest.mark.parametrize("header", ["locked", "predefined_loc", "Pflicht"])
def test_other_marks_of_required_sites_are_suggested(tmp_path, header):
    path = save(tmp_path, f"id,{header}\nA,1\nB,0")
    assert f"status={header}" in " ".join(read_sites(path).notes)
    chosen = read_sites(path, ReadOptions({"status": header}))
    assert chosen.table["status"].tolist() == ["required", "candidate"]


def test_a_fleets_limits_and_rates_under_short_headers(tmp_path):
    notes = []
    text = "type,max km,max_hours,num_available,€/km,km/h\nvan,80,8,2,0.4,30"
    (van,) = read_vehicles(save(tmp_path, text), note=notes.append)
    assert (van.max_length.value, van.max_duration.value, van.count) == (80_000, 8 * 3600, 2)
    assert "distance_cost=€/km" in notes[0] and "'km/h' (speeds)" in notes[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [("id,cost (EUR/year)\nA,5", "for a year"), ("id,cost\nA,$5\nB,€4", "'EUR' and 'USD'")],
)
def test_costs_that_cannot_simply_be_added_are_pointed_out(tmp_path, text, words):
    assert words in " ".join(read_sites(save(tmp_path, text)).notes)
    assert not read_sites(save(tmp_path, "id,cost (EUR)\nA,€5\nB,4")).notes


def test_a_column_of_several_units_is_pointed_out(tmp_path):
    assert "'kg' and 't'" in read_customers(save(tmp_path, "id,demand,Unit\nA,500,kg\nB,1,t")).notes[0]
    assert not read_customers(save(tmp_path, "id,demand,Unit\nA,500,kg\nB,1,kg")).notes
