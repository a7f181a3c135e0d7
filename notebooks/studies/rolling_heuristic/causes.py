"""What the runs tell about why the heuristic loses to the whole MIP where it wins in the thesis."""

import pandas as pd

from ..benchmarking.measures import select
from ..benchmarking.summaries import thesis

# Section 7.2.3, on ten instances of PLSP/minmax: the MIP's gap after 12 hours, and the multiple run above it
GAP_AFTER_12_HOURS, LOSS_AFTER_12_HOURS = 3.75, 1.35


def why_the_mip_wins(runs: pd.DataFrame, lead: float) -> str:
    """For the runs on one test set and problem, where the thesis's heuristic is `lead` per cent cheaper."""
    mip = select(runs, case="MIP").dropna(subset=["cost", "bound"])
    if mip.empty:
        return ""
    minmax = "minmax" in mip["problem"].iloc[0]
    table, gap = "7-34" if minmax else "7-33", mip["end_gap"].mean()
    room = 100 * (1 - mip["bound"] / mip["cost"]).mean()
    strength = (
        f"Our MIP proves {mip['proven'].sum()} of {len(mip)} plans optimal and ends {gap:.2f}% from its "
        f"bound, against {thesis(table).at[mip['test_set'].iloc[0], 'gap mean']:.2f}% in Table {table}."
    )
    if room < lead:
        return f"{strength} By its bounds no heuristic can be over {room:.1f}% cheaper on these instances."
    if minmax and gap <= GAP_AFTER_12_HOURS:
        return (
            f"{strength} The thesis's MIP ends at {GAP_AFTER_12_HOURS}% after 12 hours on ten instances, "
            f"and then its multiple run loses too, by {LOSS_AFTER_12_HOURS}% (section 7.2.3)."
        )
    return f"{strength} That leaves room for the thesis's lead, and the cause is not known."
