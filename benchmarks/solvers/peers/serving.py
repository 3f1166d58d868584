"""Answers each line of JSON on standard input, which holds one SOS1 model, with one line of JSON."""

import json
import sys


def bounds(values, infinity):
    """JSON writes an infinite bound as null."""
    return [infinity if value is None else value for value in values]


def serve(solve):
    for line in sys.stdin:
        try:
            answer = solve(json.loads(line))
        except Exception as error:  # The solvers' wrappers raise nothing narrower.
            answer = {"status": "error", "seconds": 0, "note": str(error)}
        print("answer", json.dumps(answer), flush=True)
