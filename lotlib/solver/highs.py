"""HiGHS, given the arrays directly."""

import math
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from lotlib.clock import Clock
from lotlib.errors import InputError
from lotlib.solver.background import Progress, finishes
from lotlib.solver.matrix import Matrix
from lotlib.solver.solution import PROOF_GAP, Solution, Watch

_Status = highspy.HighsModelStatus


class Session:
    """One matrix loaded into HiGHS. An LP can be run again after `add_rows`, from its last basis."""

    def __init__(self, matrix: Matrix, seed: int = 0, options: Mapping[str, Any] | None = None) -> None:
        self.highs = highspy.Highs()
        self.is_mip = bool(matrix.integer.any())
        self.offset, self.scale = matrix.offset, matrix.cost_scale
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

    def bound_column(self, column: int, lower: float, upper: float) -> None:
        self.highs.changeColBounds(int(column), float(lower), float(upper))

    def exceeds(self, cutoff: float, clock: Clock) -> bool:
        """Whether the LP surely has no point this cheap. The dual simplex stops as soon as it knows."""
        self.highs.setOptionValue("objective_bound", cutoff * self.scale)
        self.highs.setOptionValue("time_limit", min(clock.remaining, 1.0) + self.highs.getRunTime())
        self.highs.run()
        self.highs.setOptionValue("objective_bound", math.inf)
        self.highs.setOptionValue("time_limit", math.inf)
        status = self.highs.getModelStatus()
        if status == _Status.kOptimal:
            return bool(self.highs.getObjectiveValue() > cutoff * self.scale)
        return status in (_Status.kInfeasible, _Status.kObjectiveBound)

    def run(self, clock: Clock, watch: Watch | None = None) -> Solution:
        if clock.expired:
            return Solution()
        if math.isfinite(clock.remaining):
            # HiGHS's clock counts the earlier runs of this session too.
            self.highs.setOptionValue("time_limit", clock.remaining + self.highs.getRunTime())
        self.stop, progress = False, Progress(clock, watch)
        self._listen(progress)
        if not finishes(self.highs.run, lambda: setattr(self, "stop", True), clock):
            return progress.abandon()
        self.highs.clearCallbacks()
        return self._conclude(progress.found, clock)

    def _listen(self, progress: Progress) -> None:
        def on_better_point(event: Any) -> None:
            news = event.data_out
            progress.point(news.objective_function_value / self.scale, np.array(news.mip_solution))

        def on_pause(event: Any) -> None:
            if self.is_mip and math.isfinite(bound := event.data_out.mip_dual_bound):
                nodes = event.data_out.mip_node_count
                progress.bound(bound / self.scale, nodes, at_root=nodes == 0)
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
            return Solution(infeasible=True)  # `Solver` has ruled out the other before
        if status == _Status.kUnbounded:
            return Solution()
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
