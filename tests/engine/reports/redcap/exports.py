"""What the REDCap tests' exports are made of, and ways to look at the results."""

from engine.recipes.recipe import Measure

DEPRESSION = Measure("adult_depression_4a")
SCORE = "adult_depression_4a_score"
ITEMS = "eddep04,eddep06,eddep29,eddep41,dep_complete"
CHILD = Measure("promis_ped_fatigue", "promis_fatigue", column="ped")
ADULT = Measure("promis_fatigue", column="adult")
FOLLOW = "promis_fatigue"
REPEATS = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance"


def rows(text):
    return [line.split(",") for line in text.split()]


def held(project, field):
    return [cells.get(field, "") for cells in project.data.values()]


def score_fields(data):
    return [name for name in data[0] if name.endswith("_score") and "raw" not in name]


def with_ids(*ids):
    return f"record_id,{ITEMS}\n" + "".join(f'"{each}",1,2,3,5,2\n' for each in ids)
