"""Solves SOS1 models with native HiGHS, by a binary and one M for all, as modellers do by hand."""

import math
import time

import highspy
from serving import bounds, serve

STATUSES = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kTimeLimit: "time-limit",
}


def switch_rows(data):
    """Per pair, y <= M z and g <= M (1 - z). A side's own upper bound takes the place of M."""
    upper = bounds(data["upper"], data["bigM"])
    for z, (y, g) in enumerate(data["sets"], len(upper)):
        yield [(y, 1), (z, -upper[y])], 0
        yield [(g, 1), (z, upper[g])], upper[g]


def build(data):
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "time_limit": float(data["limit"])}
    for name, value in {**options, "mip_rel_gap": data["gap"], "mip_abs_gap": data["gap"]}.items():
        highs.setOptionValue(name, value)
    switches = list(switch_rows(data))
    rows = data["rows"] + [terms for terms, _ in switches]
    binaries = len(data["sets"])
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(data["cost"]) + binaries, len(rows)
    model.sense_ = highspy.ObjSense.kMaximize if data["sense"] == "max" else highspy.ObjSense.kMinimize
    model.offset_ = data["offset"]
    model.col_cost_ = data["cost"] + [0] * binaries
    model.col_lower_ = bounds(data["lower"], -math.inf) + [0] * binaries
    model.col_upper_ = bounds(data["upper"], math.inf) + [1] * binaries
    model.integrality_ = [highspy.HighsVarType(integer) for integer in data["integer"] + [1] * binaries]
    model.row_lower_ = bounds(data["rowLower"], -math.inf) + [-math.inf] * len(switches)
    model.row_upper_ = bounds(data["rowUpper"], math.inf) + [level for _, level in switches]
    starts = [0]
    for terms in rows:
        starts.append(starts[-1] + len(terms))
    model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    model.a_matrix_.start_ = starts
    model.a_matrix_.index_ = [j for terms in rows for j, _ in terms]
    model.a_matrix_.value_ = [value for terms in rows for _, value in terms]
    highs.passModel(model)
    return highs


def solve(data):
    lower = bounds(data["lower"], -math.inf)
    if data["products"] or any(len(members) != 2 or min(lower[j] for j in members) < 0 for members in data["sets"]):
        return {"status": "unsupported", "seconds": 0}
    highs = build(data)
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    status = STATUSES.get(highs.getModelStatus(), "error")
    info = highs.getInfo()
    has_point = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return {
        "status": status,
        "seconds": seconds,
        "x": list(highs.getSolution().col_value) if has_point else None,
        "bound": info.mip_dual_bound if status == "time-limit" and math.isfinite(info.mip_dual_bound) else None,
        "note": highs.modelStatusToString(highs.getModelStatus()) if status == "error" else None,
    }


serve(solve)
