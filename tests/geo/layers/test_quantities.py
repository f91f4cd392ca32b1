from math import inf

import pytest

from geo.errors import InputError
from geo.layers.numbers import parse_number
from geo.layers.quantities import Quantity, parse_quantity


@pytest.mark.parametrize(
    ("text", "value", "measure"),
    [
        ("400m", 400, "distance"),
        (" 2 KM ", 2000, "distance"),
        ("1,5km", 1500, "distance"),
        ("1mi", 1609.344, "distance"),
        ("100 ft", 30.48, "distance"),
        ("5min", 300, "duration"),
        ("8h", 28800, "duration"),
        ("1h30", 5400, "duration"),
        ("0:45", 2700, "duration"),
        ("00:05:30", 330, "duration"),
        ("inf", inf, None),
        ("12.5", 12.5, None),
    ],
)
def test_quantities_are_read_and_written_back(text, value, measure):
    quantity = parse_quantity(text)
    assert (quantity.value, quantity.measure) == (pytest.approx(value), measure)
    assert parse_quantity(str(quantity)).value == pytest.approx(value)


@pytest.mark.parametrize("text", ["", "far", "5 parsecs", "-3km", "nan", "1,500m", "1.2.3", "km"])
def test_what_is_not_certainly_a_quantity_is_refused(text):
    with pytest.raises(InputError):
        parse_quantity(text)


def test_a_length_is_not_taken_for_a_time():
    with pytest.raises(InputError, match=r"'5m' is not a duration.*5min"):
        parse_quantity("5m", "duration")
    assert parse_quantity("5", "duration") == Quantity(5)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234\u202f567", 1234567),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("€ 80", 80),
        ("-$80.50", -80.5),
        ("(20.5)", -20.5),
        ("20.5-", -20.5),
        ("−3", -3),
        ("\uff11\uff12\uff0e\uff15", 12.5),
        ("1.5E+3", 1500),
    ],
)
def test_numbers_as_spreadsheets_write_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    ("text", "value"),
    [("1 hour 5 mins", 3900), ("1 day 2 hours", 93_600), ("1 km 200 m", 1200), ("0 days 00:05:00", 300)],
)
def test_a_sum_of_parts(text, value):
    assert parse_quantity(text).value == value


@pytest.mark.parametrize("text", ["1 km 5 min", "5 min 2 h", "1 km 200"])
def test_parts_that_make_no_sum(text):
    with pytest.raises(InputError, match="not understood"):
        parse_quantity(text)
