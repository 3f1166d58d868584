"""Scholtes's relaxation on Ipopt, through CasADi. Reads a model as JSON from stdin, and prints the result as JSON.

The model is mpec-sweep's reduction, so both solvers see the same columns, rows, pairs and start. t goes from 1 down
by factors of 10, with warm starts, until no pair overlaps by more than 1e-7 or t is 1e-9. One solve on the final
piece follows. Only the calls of the solver are timed: building the derivatives is not.
"""

import json
import sys
import time

import casadi as ca
import numpy as np

LAST_T = 1e-9
SETTLED = 1e-7


def resident(field):
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith(field))


def reals(values):
    return np.array([float(value) for value in values])


def matrix(sparse, width):
    starts = sparse["starts"]
    rows = np.repeat(np.arange(len(starts) - 1), np.diff(starts)).tolist()
    return ca.DM.triplet(rows, sparse["columns"], ca.DM(sparse["values"]), len(starts) - 1, width)


def node_values(graph, names, columns):
    starts, operands, weights = (graph["operands"][key] for key in ("starts", "columns", "values"))
    nodes = []
    for k, (operator, parameter) in enumerate(zip(graph["operator"], graph["parameter"])):
        places = range(starts[k], starts[k + 1])
        terms = [columns[~operands[at]] if operands[at] < 0 else nodes[operands[at]] for at in places]
        name = names[operator]
        if name == "sum":
            nodes.append(sum((weights[at] * term for at, term in zip(places, terms)), ca.SX(parameter)))
        elif name == "product":
            nodes.append(terms[0] * terms[1])
        elif name == "power":
            nodes.append(terms[0] ** parameter)
        else:
            nodes.append(getattr(ca, "fabs" if name == "abs" else name)(terms[0]))
    return nodes


def build(model):
    n = len(model["cost"])
    x = ca.SX.sym("x", n)
    f = model["offset"] + ca.dot(ca.DM(model["cost"]), x)
    if model["hessian"]:
        f += ca.dot(x, matrix(model["hessian"], n) @ x) / 2
    parts = model["nonlinear"]
    nodes = node_values(parts["graph"], model["operators"], ca.vertsplit(x)) + [ca.SX(0)]
    rows = matrix(model["rows"], n) @ x + ca.vertcat(*(nodes[root] for root in parts["rows"]))
    products = x[model["left"]] * x[model["right"]]
    return {"x": x, "f": f + nodes[parts["objective"]], "g": ca.densify(ca.vertcat(rows, products))}


def solve(model):
    before = resident("VmRSS")
    problem = build(model)
    quiet = {"print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes", "show_eval_warnings": False}
    quiet["ipopt.max_wall_time"] = model["limit"]
    cold = ca.nlpsol("cold", "ipopt", problem, quiet)
    derivatives = {key: cold.get_function(f"nlp_{name}") for key, name in [("jac_g", "jac_g"), ("hess_lag", "hess_l")]}
    pushes = {f"ipopt.warm_start_{name}_push": 1e-9 for name in ("bound", "slack_bound", "mult_bound")}
    warm_options = {"ipopt.warm_start_init_point": "yes", "ipopt.mu_init": 1e-5, "ipopt.max_wall_time": model["limit"] / 2}
    warm = ca.nlpsol("warm", "ipopt", problem, {**quiet, **derivatives, **pushes, **warm_options})

    left, right = np.array(model["left"], int), np.array(model["right"], int)
    upper = reals(model["upper"])
    lower_rows = np.concatenate([reals(model["rowLower"]), np.full(len(left), -np.inf)])
    start = {"x0": model["start"]}
    seconds = 0.0

    def run(t):
        nonlocal start, seconds
        solver = warm if "lam_g0" in start else cold
        upper_rows = np.concatenate([reals(model["rowUpper"]), np.full(len(left), t)])
        bounds = {"lbx": reals(model["lower"]), "ubx": upper, "lbg": lower_rows, "ubg": upper_rows}
        began = time.perf_counter()
        found = solver(**start, **bounds)
        seconds += time.perf_counter() - began
        start = {"x0": found["x"], "lam_x0": found["lam_x"], "lam_g0": found["lam_g"]}
        return found["x"].full().ravel(), solver.stats()["return_status"] == "Infeasible_Problem_Detected"

    t = 1.0
    x, is_infeasible = run(t)
    while t > 1.5 * LAST_T and np.minimum(x[left], x[right]).max() > SETTLED and not is_infeasible and seconds < model["limit"]:
        t /= 10
        x, is_infeasible = run(t)
    points = [x]
    if not is_infeasible and seconds < model["limit"]:
        upper[np.where(x[left] <= x[right], left, right)] = 0
        points.append(run(np.inf)[0])
    return {"points": [np.nan_to_num(point).tolist() for point in points], "seconds": seconds, "bytes": resident("VmHWM") - before}


print(json.dumps(solve(json.load(sys.stdin))))
