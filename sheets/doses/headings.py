"""What a column of a field record means, judged by the words of its heading."""

from lingo import gettext as _
from sheets.gauges import LENGTHS, VOLUMES, units_named
from sheets.grid import words_of
from sheets.vocabulary import ideas

AMOUNTS = ("meter_l", "measure_l")
FIELDS = (
    *("dose", *AMOUNTS, "standard_temp_c", "tank_temp_c", "height_mm"),
    *("ambient_temp_c", "second_height_mm", "reference_height_mm", "flow_l_min"),
)


def meaning(heading: str) -> str:
    """
    >>> [meaning(h) for h in ("Level in tank (cm)", "Tank temp, °F", "Ullage mm")]
    ['height_mm', 'tank_temp_c', '']
    """
    said = ideas("dose", heading)
    if (exact := "_".join(words_of(heading))) in FIELDS:
        return exact
    if said & {"worked_out", "ullage", "time"}:
        return ""
    if "ambient" in said:
        return "ambient_temp_c"
    # In "Litres at 20 C" the degrees only qualify a volume.
    is_other = "height" in said or units_named(heading, VOLUMES)
    if "temperature" in said or ("degrees" in said and not is_other):
        return "tank_temp_c" if "tank" in said else "standard_temp_c"
    if "flow" in said:
        return "flow_l_min"
    if "height" in said:
        return "reference_height_mm" if "reference" in said else "height_mm"
    if "meter" in said:
        return "meter_l"
    if "measure" in said or ("dose" in said and units_named(heading, VOLUMES)):
        return "measure_l"
    return "dose" if "dose" in said else ""


def fit(headings: list[str]) -> float:
    """How well these would head a field record; 0 for not at all."""
    fields = {meaning(heading): heading for heading in headings}
    fields.pop("", None)
    if "height_mm" not in fields or not fields.keys() & AMOUNTS:
        return 0
    # So that a row of units under the headings is taken as part of them.
    stating = [name for name, heading in fields.items() if units_named(heading, units_for(name))]
    in_fahrenheit = any(map(is_fahrenheit, headings))
    return len(fields) + (len(stating) + in_fahrenheit) / 10


def units_for(name: str) -> dict[str, str]:
    return LENGTHS if name.endswith("_mm") else VOLUMES if name.endswith("_l") else {}


def is_fahrenheit(heading: str) -> bool:
    return "fahrenheit" in ideas("dose", heading)


def role_words() -> dict[str, str]:
    return {
        "dose": _("Dose number"),
        "meter_l": _("Meter reading"),
        "measure_l": _("Volume of the dose"),
        "standard_temp_c": _("Temperature at the standard"),
        "tank_temp_c": _("Temperature in the tank"),
        "height_mm": _("Height"),
        "ambient_temp_c": _("Ambient temperature"),
        "second_height_mm": _("Second reading of the height"),
        "reference_height_mm": _("Reference height"),
        "flow_l_min": _("Flow"),
    }
