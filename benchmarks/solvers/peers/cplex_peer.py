"""Solves SOS1 models with the Community Edition of CPLEX."""

import time

import cplex
from serving import bounds, serve

MOST_ROWS_OR_COLUMNS = 1000
STATUSES = {
    **dict.fromkeys([1, 101, 102], "optimal"),
    **dict.fromkeys([3, 103], "infeasible"),
    **dict.fromkeys([2, 118], "unbounded"),
    **dict.fromkeys([11, 107, 108], "time-limit"),
}
NOT_CONVEX = 5002


def one_sided_rows(data):
    for terms, lower, upper in zip(data["rows"], data["rowLower"], data["rowUpper"]):
        body = [[j for j, _ in terms], [value for _, value in terms]]
        for sense, level in [("E", lower)] if lower == upper else [("G", lower), ("L", upper)]:
            if level is not None:
                yield body, sense, level


def build(data, rows):
    model = cplex.Cplex()
    for silence in (model.set_log_stream, model.set_results_stream, model.set_warning_stream, model.set_error_stream):
        silence(None)
    lower, upper = bounds(data["lower"], -cplex.infinity), bounds(data["upper"], cplex.infinity)
    types = "".join("I" if integer else "C" for integer in data["integer"])
    model.variables.add(obj=data["cost"], lb=lower, ub=upper, types=types if "I" in types else "")
    if rows:
        bodies, senses, levels = zip(*rows)
        model.linear_constraints.add(lin_expr=bodies, senses=senses, rhs=levels)
    for members in data["sets"]:
        model.SOS.add(type="1", SOS=cplex.SparsePair(members, list(range(1, len(members) + 1))))
    if data["products"]:
        entries = [(i, j, 2.0 * value if i == j else float(value)) for i, j, value in data["products"]]
        model.objective.set_quadratic_coefficients(entries)
    model.objective.set_offset(data["offset"])
    model.objective.set_sense(getattr(model.objective.sense, data["sense"] + "imize"))
    model.parameters.threads.set(1)
    model.parameters.timelimit.set(data["limit"])
    model.parameters.mip.tolerances.mipgap.set(data["gap"])
    model.parameters.mip.tolerances.absmipgap.set(data["gap"])
    return model


def timed_solve(model):
    start = time.perf_counter()
    model.solve()
    return time.perf_counter() - start


def solve(data):
    rows = list(one_sided_rows(data))
    if max(len(rows) + len(data["sets"]), len(data["cost"])) > MOST_ROWS_OR_COLUMNS:
        return {"status": "unsupported", "seconds": 0}
    with build(data, rows) as model:
        try:
            seconds = timed_solve(model)
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] != NOT_CONVEX:
                raise
            model.parameters.optimalitytarget.set(model.parameters.optimalitytarget.values.optimal_global)
            seconds = timed_solve(model)
        solution = model.solution
        status = STATUSES.get(solution.get_status(), "error")
        return {
            "status": status,
            "seconds": seconds,
            "x": solution.get_values() if solution.is_primal_feasible() else None,
            "bound": solution.MIP.get_best_objective() if solution.get_status() == 107 else None,
            "note": solution.get_status_string() if status == "error" else None,
        }


serve(solve)
