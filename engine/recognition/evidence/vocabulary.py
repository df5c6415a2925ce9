"""Words of column names that belong to no one questionnaire. A form's own names are in its pack."""

from typing import Literal

# What a column holds. Of two roles in one name ("t_score_se") the later one here counts.
Role = Literal["", "score", "total", "t_score", "se", "derived"]

ROLES: dict[Role, str] = {
    "score": "score, scores, scr, index",
    "total": "total, totals, tot, ttl, sum, sums, summed, raw, sumscore, rawscore",
    "t_score": "t, ts, t score, t scores, tscr, cat t, cat t score",
    "se": "se, sem, std err, std error, standard error",
    "derived": (
        "change, chg, delta, diff, difference, class, cat, category, group, grp, severity, level, "
        "band, flag, cutoff, case, bin, binary, pos, positive screen, remission, mean, "
        "avg, average, sd, z, z score, log, sqrt, centered, pct, percent, percentile, rank, theta, "
        "norm, normed, nbs, n, count, missing, miss, nmiss, answered, complete, completed, done, "
        "status, date, timestamp, duration, rt, qposition, ci, note, notes, comment, comments"
    ),
}

SYSTEMS = {"promis": "promis, promis cat", "neuroqol": "neuroqol, nqol, nq"}
# PROMIS's GenPop forms for children have the names of the older ones, and another metric.
GENPOP_VERSION = "3"
# Families of questionnaires that have scales named like the library's, on metrics of their own.
OTHER_SYSTEMS = (
    "GenPop, PedsQL, Toolbox, NIHTB, ASCQ-Me, TBI-QOL, SCI-QOL, CBCL, YSR, BASC, RCADS, CDI, "
    "MASC, SCARED, SCL, BSI, POMS, MMPI, DASS, HADS, STAI, EORTC, QLQ, WHOQOL, EQ-5D, BPI, MFI, "
    "FSS, K6, K10, BAI, ISI, PSS, PCL, EPDS, GDS, HAM-D, HAM-A, HDRS, MADRS, QIDS, PSQI, MFQ, "
    "SMFQ, SWLS, WOMAC, KOOS"
)
# Domains that share a word with one of the library's, or that are also given as T-scores.
OTHER_DOMAINS = (
    "pain intensity, pain behavior, pain behaviour, pain quality, pain severity, sleep impairment, "
    "sleep related impairment, physical activity, physical stress, psychological stress, "
    "social isolation, social support, emotional support, family relationships, life satisfaction, "
    "cognitive abilities, self efficacy, sexual function, executive function, strength impact, "
    "asthma, dyspnea, alcohol, itch, bone, bmd"
)
# Of two populations in one name the later one here counts: a proxy form also says "child".
POPULATIONS = {
    "adult": "adult, adults",
    "pediatric": "ped, peds, pedi, paed, paeds, pediatric, paediatric, child, children, kid, kids, "
    "youth, teen, teens, adolescent, adolescents",
    "proxy": "proxy, prx, parent, parents, parental, caregiver, cg, carer, guardian, informant, "
    "mother, mom, mum, maternal, father, dad, paternal, teacher, spouse, partner",
    "early_childhood": "early childhood",
}
# In the names of columns that say of each row which form it holds, and who answered it.
FORM_HEADERS = "form, version, questionnaire, instrument"
PEOPLE_HEADERS = "respondent, reporter, informant, rater, completed, population, cohort, group"
AIDS = "aid, aids, device, devices, help, assist, assistance"
# Words that say nothing about which questionnaire a column belongs to.
FILLERS = (
    "q, qs, qn, item, items, it, i, question, x, v, var, no, nr, sf, short form, form, bank, "
    "scale, subscale, profile, questionnaire, survey, of, the, in, at, and, for, to, calc, "
    "calculated, value, self, report, redcap, function, functioning, symptoms, health, pro, code"
)


def listed(text: str) -> list[str]:
    return text.split(", ")
