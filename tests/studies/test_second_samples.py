from dataclasses import replace

import pandas as pd
import pytest

from lotlib.data import sample
from studies import ant_system, registry, rolling_heuristic, utilisation
from studies.ant_system.design import appendix
from studies.benchmarking.measures import measured
from studies.benchmarking.sizes import derstroff_sample
from studies.parts import parts_of
from studies.scoreboard import FILE
from studies.second_samples import PREFIX, SECOND_SAMPLES
from studies.valid_inequalities.relaxations import relaxed_binaries
from studies.valid_inequalities.tables import proofs_in_both_samples
from tests.studies.pretend import outcomes

SAMPLES = [(study, each) for study, listed in SECOND_SAMPLES.items() for each in listed]


@pytest.mark.parametrize(("study", "second"), SAMPLES, ids=[each.name for _, each in SAMPLES])
def test_a_second_sample_repeats_its_rivals_unchanged_on_the_next_instances(study, second):
    design = registry.design_of(study, "sample")
    more = [run for run in design if run.tag.startswith(second.tag)]
    first = [run for run in design if run.tag.partition("/")[0] in (second.experiment, second.beside)]
    new, old = ({run.instance for run in runs} for runs in (more, first))
    whole = {name for test_set in second.test_sets for name in second.draw(test_set, second.size)}
    assert new and new == whole - old
    timed = [run for run in more if run.tag.startswith(second.tag + second.experiment)]
    rivals = 2 if second.name == "formulations" else len(second.rivals)  # its one case has both forms
    assert len(timed) == len(new) * rivals
    settings = [replace(run, instance="") for run in first]
    assert all(replace(run, instance="", tag=run.tag.removeprefix(second.tag)) in settings for run in more)
    assert not any(run.measure is relaxed_binaries for run in more)
    assert not any(run.tag.startswith(PREFIX) for run in registry.design_of(study, "thesis"))


def test_no_row_has_two_second_samples():
    rows = [(study, item) for study, each in SAMPLES for item in each.items]
    board = pd.read_csv(FILE)
    assert len(rows) == len(set(rows))
    assert set(rows) <= set(zip(board["notebook"].str[:2], board["source"], strict=True))


def timed(first, second):
    """Notebook 08's runs. On(70) takes these seconds in turn in the two samples, and all others take 10."""
    place = sample("TC1", 108).index

    def outcome(run):
        seconds = second if run.tag.startswith(PREFIX) else first
        return {"seconds": seconds[place(run.instance) % len(seconds)] if "On(70)" in run.label else 10}

    return outcomes(registry.design_of("08", "sample"), outcome)


@pytest.mark.parametrize(
    ("first", "second", "verdict", "instances"),
    [
        ([5, 20], [25], "differs", 108),
        ([5, 20], [10], "same conclusion", 108),
        ([5, 20], [5, 20], "inconclusive", 108),
        ([10], [25], "same conclusion", 18),
    ],
)
def test_only_an_inconclusive_row_is_judged_again_and_says_so(first, second, verdict, instances):
    runs = timed(first, second)
    before, after = (
        {row.item: row for row in utilisation.claims(own)}
        for own in (runs[~runs["tag"].str.startswith(PREFIX)], runs)
    )
    row = after.pop("Fig. 7-18")
    assert (row.verdict, row.instances) == (verdict, instances)
    assert ("the first 18 instances were inconclusive" in row.reason) == (instances > 18)
    assert after == {item: before[item] for item in after}


@pytest.mark.parametrize(("machine", "named"), [("fast", False), ("slow", True)])
def test_a_row_says_if_its_two_samples_ran_on_different_machines(machine, named):
    runs = timed([5, 20], [25])
    runs["hardware"] = runs["tag"].str.startswith(PREFIX).map({False: "fast", True: machine})
    runs.loc[runs["tag"].str.startswith("costs"), "hardware"] = "of another experiment"
    (row,) = (row for row in utilisation.claims(runs) if row.item == "Fig. 7-18")
    assert ("different machines" in row.reason) == named


def test_tables_keep_to_the_first_sample():
    assert measured(timed([10], [10]))["instance"].nunique() == 36


def test_the_figure_of_proofs_has_each_rival_once_on_all_of_tt1_at_the_long_limit():
    runs = proofs_in_both_samples(outcomes(registry.design_of("04", "sample"), lambda run: {}))
    assert runs.groupby("label")["instance"].nunique().tolist() == [116] * 3
    assert runs["time_limit"].tolist() == [90] * 3 * 116


def test_the_ants_second_sample_decides_its_row_and_stays_out_of_the_table():
    his = appendix()["cost"]

    def outcome(run):
        share = 1.05 if run.tag.startswith(PREFIX) else 1.1 if run.instance.endswith("C") else 0.97
        return {"cost": share * his.get(run.instance, 1), "detail_ants": 9}

    runs = outcomes(registry.design_of("13", "sample"), outcome)
    (row,) = (row for row in ant_system.claims(runs) if row.item == "Summerauer, Table 6")
    assert row.verdict == "differs" and row.instances > 100
    assert "the first 16 instances were inconclusive" in row.reason
    assert len(ant_system.tables.ant_runs(runs, "TL1", "TL2", "TL3")) == 16


def test_the_ants_miss_is_split_by_utilisation_over_both_samples():
    his = appendix()["cost"]

    def outcome(run):
        return {"cost": (1.1 if run.instance[-2] == "9" else 1) * his.get(run.instance, 1)}

    table = ant_system.tables.by_utilisation(outcomes(registry.design_of("13", "sample"), outcome))
    assert table["median"].to_dict() == pytest.approx({75: 0, 85: 0, 95: 10})
    assert table.loc[[75, 85], "instances"].tolist() == [42, 42]


def test_class_cs_second_sample_decides_one_row_and_stays_out_of_the_comparison_of_methods():
    his, first = appendix()["cost"], derstroff_sample("C", 15)

    def outcome(run):
        share = 1.05
        if run.method == "ants":
            share = (0.95, 1.05)[first.index(run.instance) % 2] if run.instance in first else 0.9
        return {"cost": share * his.get(run.instance, 1), "detail_ants": 9}

    runs = outcomes(registry.design_of("13", "sample"), outcome)
    costs, ranking = (row for row in ant_system.claims(runs) if row.item == "Summerauer, Table 3")
    assert (costs.verdict, costs.instances) == ("same conclusion", 90)
    assert (ranking.verdict, ranking.instances) == ("same conclusion", 15)
    assert ant_system.tables.side_by_side(runs)["ants (200 s)"].count() == 15


def test_class_es_second_sample_ranks_the_ants_against_the_plain_heuristic_on_every_instance():
    his, first = appendix()["cost"], derstroff_sample("E", 15)

    def outcome(run):
        share = 1.2 if run.options.get("tidy") else 1
        if run.method == "ants":
            share = (0.95, 1.05)[first.index(run.instance) % 2] if run.instance in first else 1.1
        return {"cost": share * his.get(run.instance, 1), "detail_ants": 9}

    runs = outcomes(registry.design_of("13", "sample"), outcome)
    costs, ranking = (row for row in ant_system.claims(runs) if row.item == "Summerauer, Table 4")
    assert (costs.verdict, costs.instances) == ("differs", 148)
    assert (ranking.verdict, ranking.instances) == ("same conclusion", 148)
    assert len(ant_system.tables.side_by_side(runs, "E")) == 15


def test_the_forms_of_the_pieces_are_judged_on_as_many_instances_as_he_drew():
    first = derstroff_sample("C", 15)

    def outcome(run):
        dearer = (95, 105)[first.index(run.instance) % 2] if run.instance in first else 108
        return {"cost": dearer if "SPL/" in run.label else 100, "detail_ants": 9}

    runs = outcomes(registry.design_of("13", "sample"), outcome)
    row = ant_system.claims(runs)[0]
    assert (row.item, row.verdict, row.instances) == ("Summerauer, Table 2", "same conclusion", 200)
    assert len(ant_system.tables.formulations(runs)) == 15


def test_the_groups_of_both_samples_count_missing_plans_and_keep_them_out_of_the_means():
    chosen = derstroff_sample("C", 200)
    failing, cheaper = chosen[-1], chosen[0]

    def outcome(run):
        if "SPL/" in run.label:
            return {"cost": {failing: None, cheaper: 90}.get(run.instance, 100)}
        return {"cost": 500 if run.instance == failing else 100}

    table = ant_system.tables.formulations_by_group(outcomes(registry.design_of("13", "sample"), outcome))
    assert set(table.index) == {"G-NC", "G-C", "A-NC", "A-C"}
    assert table.iloc[:, :5].sum().tolist() == [200, 0, 1, 0, 1]
    assert table["I&L"].tolist() == [100] * 4
    assert (table["SPL above I&L, %"] < 0).sum() == 1


def test_untimed_runs_beside_a_second_sample_count_with_their_estimate_and_not_their_limit():
    part = next(part for part in parts_of("13") if part.experiment == "second-E")
    assert [run.method for run in part.runs] == ["ants", "lagrangean", "lagrangean"] * 3
    assert part.timed and part.seconds == 3 * (600 + 2 * ant_system.UNTIMED["lagrangean"])


@pytest.mark.parametrize(("letter", "sizes"), [("C", [18] * 5), ("E", [29, 29, 30, 30, 30])])
def test_a_class_is_split_by_its_five_utilisation_profiles(letter, sizes):
    his = appendix()["cost"]

    def outcome(run):
        return {"cost": (1.1 if run.instance[-3] == "4" else 1) * his.get(run.instance, 1)}

    table = ant_system.tables.by_utilisation(outcomes(registry.design_of("13", "sample"), outcome), letter)
    level = dict.fromkeys(["50/50/50", "50/70/90", "70/70/70", "90/90/90"], 0)
    assert table["median"].to_dict() == pytest.approx(level | {"90/70/50": 10})
    assert sorted(table["instances"]) == sizes


def test_the_second_sample_with_batches_meets_the_mip_with_the_cheapest_of_the_four_fixed_runs():
    first = sample("TC4", 15)

    def outcome(run):
        if run.tag.endswith("batches/MIP"):
            return {"cost": (100, 120)[first.index(run.instance) % 2] if run.instance in first else 120}
        return {"cost": 110 if run.tag.endswith("5/0/3 fix1") else 100 if run.method == "dp" else 130}

    runs = outcomes(registry.design_of("10", "sample"), outcome)
    rows = {row.item: row for row in rolling_heuristic.claims(runs)}
    assert (rows["Table 7-39"].verdict, rows["Table 7-39"].instances) == ("differs", 81)
    assert rows["Table 7-38"].instances == 15
    shown = rolling_heuristic.tables.batches_in_both_samples(runs)
    assert set(shown.groupby("case")["instance"].nunique()) == {81}
