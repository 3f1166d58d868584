"""Solves SOS1 models with SCIP."""

import time

from pyscipopt import Model, quicksum
from serving import serve

STATUSES = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "timelimit": "time-limit",
}


def build(data):
    model = Model()
    model.hideOutput()
    columns = [
        model.addVar(lb=lower, ub=upper, vtype="I" if integer else "C")
        for lower, upper, integer in zip(data["lower"], data["upper"], data["integer"])
    ]
    for terms, lower, upper in zip(data["rows"], data["rowLower"], data["rowUpper"]):
        body = quicksum(value * columns[j] for j, value in terms)
        if lower is not None and upper is not None:
            model.addCons(lower <= (body <= upper))
        elif lower is not None:
            model.addCons(body >= lower)
        elif upper is not None:
            model.addCons(body <= upper)
    for members in data["sets"]:
        model.addConsSOS1([columns[j] for j in members])
    objective = quicksum(cost * column for cost, column in zip(data["cost"], columns))
    if data["products"]:
        quadratic = quicksum(value * columns[i] * columns[j] for i, j, value in data["products"])
        level = model.addVar(lb=None)
        model.addCons(quadratic - level <= 0 if data["sense"] == "min" else quadratic - level >= 0)
        objective += level
    model.setObjective(objective + data["offset"], data["sense"] + "imize")
    model.setParams({"limits/time": data["limit"], "limits/gap": data["gap"], "limits/absgap": data["gap"]})
    return model, columns


def solve(data):
    model, columns = build(data)
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    status = STATUSES.get(model.getStatus(), "error")
    bound = model.getDualbound()
    best = model.getBestSol() if model.getNSols() > 0 else None
    return {
        "status": status,
        "seconds": seconds,
        "x": None if best is None else [best[column] for column in columns],
        "bound": None if model.isInfinity(abs(bound)) else bound,
        "note": model.getStatus() if status == "error" else None,
    }


serve(solve)
