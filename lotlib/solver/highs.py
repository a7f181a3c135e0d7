"""Running HiGHS so that a time limit and Ctrl-C both take effect at once.

HiGHS looks at neither for seconds on end in some phases. So it runs in a thread of its own and reports
each better point; when time is up we take the best one and leave the thread to wind down.
"""

import atexit
import math
import threading
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.solver.matrix import Matrix
from lotlib.solver.solution import PROOF_GAP, Solution

_GRACE_SECONDS = 0.3
_Status = highspy.HighsModelStatus

_latest: threading.Thread | None = None


def is_busy() -> bool:
    """Whether a run that was given up is still winding down."""
    return _latest is not None and _latest.is_alive()


@atexit.register
def _wind_down() -> None:
    if _latest is not None:
        _latest.join()


class Session:
    """One matrix loaded into HiGHS. An LP can be run again after `add_rows`, from its last basis."""

    def __init__(self, matrix: Matrix, seed: int = 0, options: Mapping[str, Any] | None = None) -> None:
        self.highs = highspy.Highs()
        self.is_mip = bool(matrix.integer.any())
        self.offset, self.scale = matrix.offset, _cost_scale(matrix.cost)
        self.stop = False
        defaults = {"output_flag": False, "threads": 1, "random_seed": seed, "mip_rel_gap": PROOF_GAP}
        for name, value in {**defaults, "mip_abs_gap": 1e-9, **(options or {})}.items():
            if self.highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InputError(f"HiGHS does not accept the option {name} = {value!r}")
        rows = matrix.rows
        status = self.highs.passModel(
            rows.shape[1], rows.shape[0], rows.nnz, int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize), matrix.offset * self.scale, matrix.cost * self.scale,
            matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper,
            rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data,
            matrix.integer.astype(np.int32),
        )  # fmt: skip
        if status == highspy.HighsStatus.kError:
            raise InputError("HiGHS refuses the model: its numbers are too large or too far apart")

    def start_from(self, values: np.ndarray) -> None:
        """Offer a point. Where it has NaN, HiGHS tries to complete it."""
        known = np.flatnonzero(~np.isnan(values)).astype(np.int32)
        self.highs.setSolution(len(known), known, values[known])

    def add_rows(self, matrix: Matrix, chosen: np.ndarray) -> None:
        rows = matrix.rows[chosen]
        self.highs.addRows(
            len(chosen), matrix.row_lower[chosen], matrix.row_upper[chosen], rows.nnz,
            rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data,
        )  # fmt: skip

    def run(self, clock: Clock) -> Solution:
        global _latest
        while _latest is not None and _latest.is_alive() and not clock.expired:
            _latest.join(0.02)  # two threads solving at once can hang
        found = Solution()
        if clock.expired:
            return found
        if math.isfinite(clock.remaining):
            # HiGHS's clock counts the earlier runs of this session too.
            self.highs.setOptionValue("time_limit", clock.remaining + self.highs.getRunTime())
        self._listen(found, clock)
        # A fresh thread also has its own scheduler, whatever thread count an earlier solve has fixed.
        _latest = thread = threading.Thread(target=self.highs.run, daemon=True)
        thread.start()
        try:
            while thread.is_alive() and not clock.expired:
                thread.join(0.02)
        finally:
            self.stop = thread.is_alive()
        thread.join(_GRACE_SECONDS)
        if thread.is_alive():
            return Solution(**{**vars(found), "trace": list(found.trace)})
        self.highs.clearCallbacks()
        return self._conclude(found, clock)

    def _listen(self, found: Solution, clock: Clock) -> None:
        def on_better_point(event: Any) -> None:
            objective = event.data_out.objective_function_value / self.scale
            if found.objective is None or objective < found.objective:
                found.values, found.objective = np.array(event.data_out.mip_solution), objective
                found.trace.append((clock.elapsed, objective))

        def on_pause(event: Any) -> None:
            if self.is_mip and math.isfinite(bound := event.data_out.mip_dual_bound):
                found.bound, found.nodes = bound / self.scale, event.data_out.mip_node_count
                if found.nodes == 0:
                    found.root_bound = found.bound
            if self.stop:
                event.interrupt()

        if self.is_mip:
            self.highs.cbMipImprovingSolution.subscribe(on_better_point)
            self.highs.cbMipInterrupt.subscribe(on_pause)
        else:
            self.highs.cbSimplexInterrupt.subscribe(on_pause)
            self.highs.cbIpmInterrupt.subscribe(on_pause)

    def _conclude(self, found: Solution, clock: Clock) -> Solution:
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        if status == _Status.kModelEmpty:
            return Solution(self.offset, np.zeros(0), self.offset, proven=True)
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return Solution(infeasible=True)
        found.proven = status == _Status.kOptimal
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            found.values = np.array(self.highs.getSolution().col_value)
            found.objective = objective = info.objective_function_value / self.scale
            found.trace = found.trace or [(clock.elapsed, objective)]
        if not self.is_mip:
            found.bound = found.objective if found.proven else None
        elif math.isfinite(info.mip_dual_bound):
            found.bound, found.nodes = info.mip_dual_bound / self.scale, info.mip_node_count
            if info.mip_node_count <= 1:
                found.root_bound = found.bound
        return found


def _cost_scale(cost: np.ndarray) -> float:
    """A power of two that brings unusual money units into the range that the tolerances suit."""
    largest = float(np.abs(cost).max(initial=0.0))
    return 1.0 if largest == 0 or 1 <= largest <= 1e6 else 2.0 ** round(math.log2(1e3 / largest))
