"""The named runs. Paths start from a copy of tests/data, and all output goes to `out` in it."""

import shlex
from pathlib import PurePosixPath
from typing import NamedTuple


class Run(NamedTuple):
    name: str
    words: tuple[str, ...]
    # Figures that come from an optimiser differ a little between processors.
    fitted: bool = False


def command(name, line, fitted=False):
    return Run(name, tuple(shlex.split(line)), fitted)


def convert(file, options="", kinds="csv", tag=""):
    """One run for each kind of output, named like `people-clean-change-csv`."""
    stem = PurePosixPath(file).with_suffix("").as_posix().removeprefix("cases/").replace("/", "-")
    name = f"{stem}-{tag}" if tag else stem
    return [
        command(f"{name}-{kind}", f"convert {file} {options} -o out/result.{kind}")
        for kind in kinds.split()
    ]


def folder(name, files):
    return [run for file, *rest in files for run in convert(f"{name}/{file}", *rest)]


def dictionary(stem):
    return f"--dictionary cases/answers/{stem}.dictionary.csv"


BOTH = "csv xlsx"
ADULT = "--to adult"
CHANGE = "--to adult --layout change"
REDCAP = "--layout redcap"
ROUTINE = (
    "--to adult --accept ped_fatigue_10a_v2 --accept adult_fatigue_7a"
    " --accept adult_physical_function_4a"
)
CHILDREN = "--accept promis_ped_fatigue --accept promis_ped_pain_interference"
PAIN = "--accept promis_pain_interference --accept promis_fatigue"
DEPRESSION = "--from adult_depression_8a"
PARTIAL = "--dictionary cases/redcap/partial_dictionary.csv"
HAQ_BY_CONTENT = ",".join(
    f"haq_{item}_code"
    for item in (
        *("dress_yourself", "shampoo_hair", "stand_up_chair", "get_in_out_bed", "cut_meat"),
        *("lift_cup_glass", "open_carton", "walk_outdoors", "climb_5_steps", "wash_dry_body"),
        *("take_bath", "on_off_toilet", "reach_get_down", "bend_down_pick_up", "open_car_door"),
        *("open_jars", "turn_faucets", "run_errands", "get_in_out_car", "chores"),
    )
)


def numbered(pattern, first, last):
    return ",".join(pattern.format(number) for number in range(first, last + 1))


BY_POSITION = f"{DEPRESSION} --items {numbered('a{}', 0, 7)} --layout groups"

# File, options, kinds of output, and a tag where a file has several runs.
SAMPLES_FILES = [
    ("answer_words.csv", "", BOTH),
    ("clean.csv", "", BOTH),
    ("clean.csv", DEPRESSION, BOTH, "results"),
    ("clean.csv", f"{DEPRESSION} --to wahl2014_depression", BOTH, "common_metric"),
    ("clean.csv", f"{DEPRESSION} --layout scoring-service", BOTH, "scoring_service"),
    ("clean.csv", f"{DEPRESSION} --save-recipe out/recipe.json", "csv", "save_recipe"),
    ("expected.csv", "--from promis_depression --column score --se-column se"),
    ("missing_999.csv", "--missing 999", BOTH),
    ("nda_submission.csv",),
    ("qualtrics.csv",),
    ("redcap_labels.csv", "--dictionary samples/redcap_labels_dictionary.csv"),
    ("redcap_labels_dictionary.csv",),
    (
        "redcap_position_codes.csv",
        "--dictionary samples/redcap_position_codes_dictionary.csv",
        BOTH,
    ),
    ("redcap_position_codes_dictionary.csv",),
    ("redcap_raw.csv",),
    ("redcap_raw.csv", REDCAP, "csv", "redcap"),
    ("scoring_service_input.csv",),
    ("scoring_service_input.csv", "--layout scoring-service", "csv", "scoring_service"),
    ("semicolon_title_cp1252.csv",),
    ("shuffled_columns_utf16.txt",),
    ("toolbox_long.csv", "", BOTH),
    ("typed_by_hand.xlsx", "", BOTH),
    ("zero_based.csv", "--codes 0-4"),
    ("zero_based.csv", "", "csv", "unasked"),
]
ANALYSIS_FILES = [
    ("change_of_3.csv", f"{ADULT} --layout groups --by arm --by visit", BOTH),
    ("no_change.csv", f"{ADULT} --layout groups --by arm --by visit"),
    (
        "same_link_in_both_groups.csv",
        "--from cesd --to promis_depression --codes 1-4 --already-reversed"
        " --layout groups --by group",
    ),
]
ANSWERS_FILES = [
    ("bdi_half_points.csv", "--accept bdi2", BOTH),
    ("chaq_toddler.csv", "--no-aids", BOTH),
    ("expected.csv",),
    ("facit_one_missing.csv", ADULT, BOTH),
    ("haq_checkboxes.csv", "--accept haq_di " + dictionary("haq_checkboxes"), BOTH),
    ("haq_checkboxes.dictionary.csv",),
    ("haq_slip.csv", "--accept haq_di"),
    ("phq9_item9.csv", ADULT, BOTH),
    ("phq9_item9.csv", f"{ADULT} --layout participants", "pdf", "participants"),
    ("sf36_coded_0_100.csv", "--accept sf36_pf " + dictionary("sf36_coded_0_100")),
    ("sf36_coded_0_100.dictionary.csv",),
    ("sf36_dont_know.csv", dictionary("sf36_dont_know"), BOTH),
    ("sf36_dont_know.dictionary.csv",),
    ("sf36_factor_ranks.csv", dictionary("sf36_factor_ranks")),
    ("sf36_factor_ranks.csv", "", "csv", "no_dictionary"),
    ("sf36_factor_ranks.dictionary.csv",),
    ("version_by_codes.csv", "--accept ped_anxiety_8a_v1 --missing 15"),
]
BLOCKS_FILES = [
    ("adaptive_items.csv",),
    ("bare_raw_sums.csv", "--from adult_depression_8a --column promis_dep"),
    ("bare_raw_sums.csv", "", "csv", "unasked"),
    ("category_scores.csv",),
    ("cdisc_gad7.csv",),
    ("cdisc_haq.csv", "--accept haq_di", BOTH),
    ("dead_end_offer.csv", "--accept neuroqol_adult_cognitive_function_sf"),
    ("expected.csv",),
    (
        "glued_visits.csv",
        "--from ped_anxiety_8a_v2 --items " + numbered("pedproanxiety_q{}t0", 1, 8),
    ),
    ("long_table.csv", "--long study_id,question,quest_answer,pat_enc_csn_id", BOTH),
    ("lookalike_by_count.csv", "--accept mhaq"),
    ("merged_answers.csv", "--accept bdi2"),
    (
        "named_by_content.csv",
        f"--from haq_di --items {HAQ_BY_CONTENT} --aid walking=haq_aids_cane_code",
        BOTH,
    ),
    ("other_system.csv", "--accept neuroqol_adult_anxiety_sf"),
    ("person_visit_keys.csv", "", BOTH),
    (
        "profile_by_position.csv",
        "--from adult_anxiety_4a --items " + numbered("promis_anxiety_adu_q_0{}", 5, 8),
    ),
    ("redcap_labels.csv", "--accept ped_pain_interference_8a_v2"),
    ("relative.csv", "", BOTH),
    ("sf36_item_labels.csv",),
    ("sf36_scale_columns.csv", "--from sf36_pf --column pf"),
    ("short_domain_names.csv", "", BOTH),
    ("twin_columns.csv", "--accept haq_di"),
    ("unknown_rows_dropped.csv", "", BOTH),
    ("version_misread.csv",),
]
FORMATS_FILES = [
    ("gridview.xls",),
    ("long_ids.xlsx", "", BOTH),
    ("nhanes_dpq.xpt", "", BOTH),
    ("qualtrics_preview.csv", "", BOTH),
    ("spss_one_impossible_date.sav", "", BOTH),
    ("spss_one_latin1_letter.sav",),
    ("spss_portable.por",),
    ("vba_module_sheet.xlsm",),
    ("with_embedded_word.xls",),
    ("xlsx_from_reporting_tool.xlsx",),
]
LIMITS_FILES = [
    ("rtl_brackets.csv", "", BOTH),
    ("rtl_brackets.csv", "--layout participants", "pdf", "participants"),
]
PEOPLE_FILES = [
    ("age_month.csv", CHANGE),
    ("both_forms_two_rows.csv", CHANGE, BOTH),
    ("both_forms_two_rows.csv", ADULT, "csv", "study"),
    ("clean.csv", CHANGE, BOTH),
    ("clean.csv", ADULT, BOTH, "study"),
    ("clean.csv", "--to pediatric", "csv", "pediatric"),
    ("clean.csv", "--to adult --to-for fatigue=own", "csv", "own_scale"),
    ("clean.csv", f"{ADULT} --variant shcn --method table", "csv", "variant"),
    ("clean.csv", f"{ADULT} --only site=Boston", "csv", "only"),
    ("clean.csv", f"{ADULT} --layout results", BOTH, "results"),
    ("clean.csv", f"{ADULT} --layout groups --by visit", BOTH, "groups"),
    ("clean.csv", f"{ADULT} --layout plausible --draws 3 --seed 1", BOTH, "plausible"),
    ("clean.csv", f"{ADULT} --layout participants", "pdf", "participants"),
    ("clean.csv", f"{ADULT} --layout scoring-service", "csv", "scoring_service"),
    ("clean.csv", f"{ADULT} --save-recipe out/recipe.json", "csv", "save_recipe"),
    ("date_of_birth.csv", CHANGE),
    ("date_of_birth.csv", ADULT, BOTH, "study"),
    ("duplicate_visit.csv", CHANGE),
    ("duplicate_visit.csv", ADULT, BOTH, "study"),
    ("endpoint.csv", CHANGE),
    ("ids_alike.csv", CHANGE),
    ("mistyped_date.csv", CHANGE, BOTH),
    ("nda_two_collections.txt", CHANGE, BOTH),
    ("no_header.csv", f"{CHANGE} --accept ped_fatigue_10a_v2"),
    ("qualtrics_two_waves.csv", "--to adult --codes 1-4 --layout groups", BOTH),
    ("redcap_two_arms.csv", CHANGE, BOTH),
    ("redcap_two_arms.csv", f"{ADULT} {REDCAP}", "csv", "redcap"),
    ("registry.xlsx", CHANGE),
    ("registry.xlsx", f"{ADULT} --accept haq_di", BOTH, "study"),
    ("rows_out_of_order.csv", CHANGE),
    (
        "rows_out_of_order.csv",
        "--recipe cases/people/rows_out_of_order.recipe.json --layout change",
        BOTH,
        "recipe",
    ),
    ("serial_dates.csv", CHANGE),
    ("serial_dates.csv", ADULT, "csv", "study"),
    ("visit_twice.csv", "--long id,name,outcome,time --accept haq_di --layout change"),
    ("visits_alike.csv", CHANGE),
    ("years_and_months.csv", CHANGE),
]
RECOGNITION_FILES = [
    ("bdi_aliases_in_header.tsv", "--accept bdi2"),
    ("cesd10_taken_for_cesd20.csv",),
    ("cesd_in_spss_labels.sav", "", BOTH),
    ("global_health_v1_1.csv", "", BOTH),
    ("hads_14_items.csv", "--accept hads_depression", BOTH),
    ("haq_category_letter.csv", "--accept haq_di --to adult", BOTH),
    ("institution_column.csv", "--accept haq_di"),
    ("nhanes_dpq_names.csv",),
    ("nhanes_pandas_zeros.csv",),
    ("other_domain_tscore.csv", "--accept promis_cognitive_function"),
    ("own_total_disagrees.csv", "", BOTH),
    ("pediatric_totals.csv", "--accept ped_fatigue_10a_v2 --to adult", BOTH),
    ("phq15_taken_for_phq9.csv",),
    ("phq2_coded_1_to_5.csv",),
    (
        "phq9_near_miss_words.csv",
        '--answer "More than half=More than half the days"'
        ' --answer "Almost every day=Nearly every day"',
        BOTH,
    ),
    ("promis_pain_6b.csv",),
    ("promis_pf8b_taken_for_4a.csv",),
    ("q1_to_q9_beside_phq9_class.csv", "--accept phq9"),
    ("r_na_loses_scorable_row.csv",),
    ("sdtm_qs_long.csv", "", BOTH),
    ("sex_taken_for_id.csv", "--accept bdi2"),
    ("sleep_8a_by_page_position.csv", "--codes page", BOTH),
    ("totals_not_detected.csv",),
    ("wording_as_headers.csv", "--accept phq9"),
]
REDCAP_FILES = [
    ("first_col_redcap_id.csv", REDCAP),
    ("follow_two_forms.csv", ADULT),
    ("follow_two_forms.csv", "--recipe cases/redcap/follow.recipe.json", BOTH, "recipe"),
    (
        "follow_two_forms.csv",
        f"--recipe cases/redcap/follow.recipe.json {REDCAP}",
        "csv",
        "recipe_redcap",
    ),
    ("hashed_ids.csv", REDCAP),
    ("ids_changed_by_excel.csv", REDCAP),
    ("only_mrn.csv", REDCAP),
    ("partial_dictionary.csv",),
    ("partial_dictionary_export.csv", f"{PARTIAL} {REDCAP}"),
    ("rescore.csv", REDCAP),
]
ROUTINE_FILES = [
    ("adults.csv", "--to adult --accept adult_fatigue_7a --accept adult_physical_function_4a"),
    ("cdisc_not_done.csv", "", BOTH),
    ("children.csv", "--to adult --accept ped_fatigue_10a_v2", BOTH),
    ("dictionary.csv",),
    ("expected_november.csv", PAIN),
    ("export_december.csv", ROUTINE),
    (
        "export_november.csv",
        f"{ROUTINE} --method table --dictionary cases/routine/dictionary.csv"
        " --save-recipe out/recipe.json",
        BOTH,
    ),
    ("flare.csv", "--layout groups --by flare", BOTH),
    ("sites/boston.csv", ROUTINE),
    ("sites/cincinnati.csv", ROUTINE),
    ("sites/seattle.csv", ROUTINE),
    ("tracker_by_age.csv", f"{ADULT} {CHILDREN}", BOTH),
    ("tracker_by_site.xlsx", f"--sheet Boston {ADULT} {CHILDREN}", BOTH),
    ("visit_names.csv", "--layout change", BOTH),
]
STATISTICS_FILES = [
    ("dont_know.sav", "--accept adult_depression_8a --layout groups"),
    ("narrow_se.csv", "--accept adult_depression_8a --layout groups"),
    ("narrow_se_map.csv",),
    ("remsd_map.csv",),
    ("remsd_slope.csv", "--accept adult_depression_8a --layout groups"),
    ("scale_corr_high.csv", BY_POSITION),
    ("scale_corr_low.csv", BY_POSITION),
    ("scale_corr_map.csv",),
]
STUDY_FILES = [
    ("kept_by_hand.xlsx", f"{ADULT} {CHILDREN} --accept promis_ped_mobility", BOTH),
    ("loosely_named.csv", ADULT),
    ("transition.csv", ADULT, BOTH),
    ("transition_expected.csv", PAIN),
]

OWN = "runs"
RECIPES = [
    # Refused, since it follows the HAQ-DI on fatigue. The next is the same without the HAQ-DI.
    *convert(f"{OWN}/version_1.xlsx", "--recipe formats/version_1.recipe.json"),
    *convert(
        f"{OWN}/version_1.xlsx", f"--recipe {OWN}/version_1_fatigue.recipe.json", BOTH, "fatigue"
    ),
    *convert(f"{OWN}/version_2.csv", "--recipe formats/version_2.recipe.json", BOTH),
    *(
        run
        for recipe in ("merged", "side_by_side")
        for layout, kinds in (("results", BOTH), ("study", "csv"), ("change", BOTH))
        for run in convert(
            f"{OWN}/follow.csv",
            f"--recipe {OWN}/{recipe}.recipe.json"
            + ("" if layout == "results" else f" --layout {layout}"),
            kinds,
            f"{recipe}-{layout}",
        )
    ),
    command(
        "runs-recipe-folder",
        f"convert {OWN}/folder --recipe {OWN}/merged.recipe.json -o out/scored",
    ),
]

INSPECTED = [
    "cases/people/clean.csv",
    "cases/people/registry.xlsx",
    "cases/routine/export_november.csv",
    "cases/recognition/sdtm_qs_long.csv",
    "cases/study/kept_by_hand.xlsx",
    "samples/qualtrics.csv",
]
LISTINGS = [
    command("list-json", "list --json"),
    command("list-text", "list"),
    command("inspect-text", "inspect cases/study/transition.csv"),
    *(
        command(f"inspect-{PurePosixPath(file).stem}-json", f"inspect {file} --json")
        for file in INSPECTED
    ),
]

CESD = "table --from cesd --to promis_depression"
FATIGUE = "table --from promis_ped_fatigue --to promis_fatigue"
BINDER = "table --binder promis_ped_fatigue phq9"
CROSSWALKS = [
    *(
        command(f"crosswalk-{name}-{kind}", f"{line} -o out/table.{kind}")
        for name, line in (("cesd", CESD), ("fatigue", FATIGUE))
        for kind in ("csv", "xlsx", "pdf")
    ),
    command("crosswalk-variant-csv", f"{FATIGUE} --variant shcn -o out/table.csv"),
    command("crosswalk-own_table-csv", "table --from adult_anxiety_4a -o out/table.csv"),
    command("crosswalk-side_by_side-xlsx", f"{CESD} --side-by-side -o out/table.xlsx"),
    command("crosswalk-binder-xlsx", "table --binder -o out/binder.xlsx"),
    command("crosswalk-binder-pdf", f"{BINDER} -o out/binder.pdf"),
]

FITS = [
    command(name, f"{line} -o out/built", fitted=True)
    for name, line in {
        "link-items": f"link {OWN}/items.csv --item-map {OWN}/item_map.csv --bank adult_depression"
        " --method fixed --group site --folds 0 --seed 1",
        "link-scores": f"link {OWN}/scores.csv --source-column phq_total --from phq9"
        " --target-column dep_tscore --to promis_depression --method equipercentile"
        " --folds 2 --bootstrap 50 --seed 1",
        "diagnose": f"diagnose {OWN}/items.csv --items {numbered('MOOD{}', 1, 5)} --group site",
        "extend": f"extend {OWN}/new_items.csv --bank adult_depression",
        "short_form": "short-form --bank adult_depression --length 4 --range 50 75",
    }.items()
]

RUNS = [
    *folder("samples", SAMPLES_FILES),
    *folder("cases/analysis", ANALYSIS_FILES),
    *folder("cases/answers", ANSWERS_FILES),
    *folder("cases/blocks", BLOCKS_FILES),
    *folder("cases/formats", FORMATS_FILES),
    *folder("cases/limits", LIMITS_FILES),
    *folder("cases/people", PEOPLE_FILES),
    *folder("cases/recognition", RECOGNITION_FILES),
    *folder("cases/redcap", REDCAP_FILES),
    *folder("cases/routine", ROUTINE_FILES),
    *folder("cases/statistics", STATISTICS_FILES),
    *folder("cases/study", STUDY_FILES),
    *RECIPES,
    *LISTINGS,
    *CROSSWALKS,
    *FITS,
]
