"""Prints, as JSON, standards and a device seen through random twelve-term errors, and scikit-rf's corrections."""
import json
import warnings

import numpy as np

# Older scikit-rf uses aliases that newer NumPy has dropped.
np.complex, np.float, np.int = complex, float, int
warnings.simplefilter("ignore")
import skrf
from skrf.calibration import EnhancedResponse, TwelveTerm

random = np.random.default_rng(12)
frequency = skrf.Frequency(700, 900, 25, "mhz")


def phasors(least, most, *shape):
    shape = (len(frequency), *shape)
    return random.uniform(least, most, shape) * np.exp(2j * np.pi * random.random(shape))


def network(s):
    return skrf.Network(frequency=frequency, s=np.broadcast_to(s, (len(frequency), 2, 2)).astype(complex), z0=50, name="n")


SIZES = {
    "directivity": (0.02, 0.2),
    "source match": (0.02, 0.3),
    "load match": (0.02, 0.3),
    "reflection tracking": (0.4, 1.2),
    "transmission tracking": (0.4, 1.2),
    "isolation": (1e-4, 1e-3),
}
errors = [{term: phasors(*size) for term, size in SIZES.items()} for _ in range(2)]


def measure(device):
    """Solves the waves of the flow graph for each driving port."""
    raw = np.zeros_like(device.s)
    for near, terms in enumerate(errors):
        far = 1 - near
        match = np.zeros_like(device.s)
        match[:, near, near], match[:, far, far] = terms["source match"], terms["load match"]
        leaving = np.linalg.inv(np.eye(2) - device.s @ match) @ device.s
        raw[:, near, near] = terms["directivity"] + terms["reflection tracking"] * leaving[:, near, near]
        raw[:, far, near] = terms["isolation"] + terms["transmission tracking"] * leaving[:, far, near]
    return network(raw)


ideals = {"short": -np.eye(2), "open": np.eye(2), "load": np.zeros((2, 2)), "through": np.eye(2)[::-1]}
ideals = {name: network(s) for name, s in ideals.items()}
networks = {name: measure(ideal) for name, ideal in ideals.items()}
kit = dict(measured=list(networks.values()), ideals=list(ideals.values()), n_thrus=1, isolation=networks["load"])
networks["device"] = network(phasors(0.01, 0.7, 2, 2))
networks["raw"] = measure(networks["device"])
networks["twelveTerm"] = TwelveTerm(**kit).apply_cal(networks["raw"])

# EnhancedResponse takes the missing reverse sweep as raw zeros, which its error terms then turn into a small false
# reflection. A reverse sweep that reads exactly the directivity and the isolation is one that adds nothing.
one_path = EnhancedResponse(**kit)
reverse = network(np.zeros((2, 2)))
reverse.s[:, 0, 0], reverse.s[:, 1, 0] = one_path.coefs["forward directivity"], one_path.coefs["forward isolation"]
networks["enhancedResponse"] = one_path.apply_cal((networks["raw"], reverse))


def traces(s):
    return {f"S{to + 1}{of + 1}": s[:, to, of].copy().view(float).tolist() for to in range(2) for of in range(2)}


print(json.dumps({"hz": frequency.f.tolist(), **{name: traces(each.s) for name, each in networks.items()}}))
