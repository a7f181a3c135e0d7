import pandas as pd

import lotlib
from studies import chemical_plant as study
from tests.plants import outage, plant_of, product


def test_sequences_name_campaigns_outages_and_idle_spells():
    plant = plant_of(product("A", [1, 3], holding_cost=1), capacity=[4, 8], outages=[outage("x", 2, 9, 11)])
    assert study.sequences(lotlib.solve(plant)) == {"sequence_R": "idle > A > idle > x > idle"}


def test_a_run_agrees_only_if_it_encloses_the_proven_optimum():
    rows = {
        "flow": (10, 10),
        "open": (8, 12),
        "too cheap": (9, 9),
        "too dear": (11, 11),
        "no plan": (8, None),
    }
    index = pd.MultiIndex.from_product([["KM1"], rows], names=["instance", "formulation"])
    table = pd.DataFrame(rows.values(), index, ["bound", "cost"]).assign(status="optimal")
    assert study.agrees_with_optimum(table).tolist() == [True, True, False, False, False]


def test_the_recording_bears_out_the_costs_and_the_cycle():
    claims = study.claims()
    assert {claim.item for claim in claims} >= {"Table 7-55", "Fig. 7-20", "Table 7-56", "Section 7.5.3"}
    assert {claim.verdict for claim in claims if claim.item == "Table 7-55"} == {"same number"}
    assert claims[-1].verdict == "same conclusion"
