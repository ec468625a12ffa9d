"""GeographicLib as a program for `formcalc check --run`. It answers the cases of any position form."""

import json
import sys

from geographiclib.geodesic import Geodesic

for case in map(json.loads, sys.stdin):
    earth = Geodesic(float(case["ellipsoid"]["a"]), float(case["ellipsoid"]["f"]))
    given = {name: float(text) for name, text in case["given"].items()}
    line = earth.Direct(**given) if "s12" in given else earth.Inverse(**given)
    del line["a12"]
    print(json.dumps({"id": case["id"], "result": line}))
