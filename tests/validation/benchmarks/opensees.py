"""A realisation in OpenSeesPy, on our mesh, with the springs and the strip lumped at the nodes."""

import os

import numpy as np

from groundbeam.mechanics.elements import Elements
from groundbeam.mechanics.units import Array

try:
    import openseespy.opensees as ops
except RuntimeError:
    raise SystemExit(
        "OpenSeesPy cannot load: it needs the system's BLAS and LAPACK. On Debian or Ubuntu, run\n"
        "  sudo apt-get install libblas3 liblapack3\n"
        "Only the parts solver and reliability need it."
    ) from None


def _lumped(per_element: Array) -> Array:
    return np.convolve(per_element, [0.5, 0.5])


def _nodal_forces(mesh: Elements, sizes: Array) -> Array:
    """Each piece of load, shared between the two nodes of its element by the lever rule."""
    _, points, shares, _ = mesh.pieces
    totals = sizes * shares.sum(axis=1)
    element, t = mesh.locate(points.mean(axis=1))
    nodes = np.concatenate([element, element + 1])
    return np.bincount(nodes, np.concatenate([totals * (1 - t), totals * t]))


def solve(mesh: Elements, properties: Array, sizes: Array) -> tuple[Array, Array, Array]:
    """w at the nodes, and M and Q in the elements. Nodes from `count` on are the ground's."""
    x = mesh.nodes_m.tolist()
    count = len(x)
    stiffness, c1, c2 = properties.T
    springs = _lumped(c1 * mesh.lengths_m).tolist()
    links = (c2 / mesh.lengths_m).tolist()
    forces = _nodal_forces(mesh, sizes).tolist()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for i, (spring, force) in enumerate(zip(springs, forces, strict=True)):
        ops.node(i, x[i], 0.0)
        ops.node(count + i, x[i], 0.0)
        ops.fix(count + i, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", i, spring)
        ops.element("zeroLength", count + i, count + i, i, "-mat", i, "-dir", 2)
        ops.load(i, 0.0, force, 0.0)
    ops.fix(0, 1, 0, 0)
    for i, (bending, link) in enumerate(zip(stiffness.tolist(), links, strict=True)):
        ops.element("elasticBeamColumn", i, i, i + 1, 1.0, bending, 1.0, 1)
        ops.uniaxialMaterial("Elastic", count + i, link)
        ops.element("zeroLength", 2 * count + i, i, i + 1, "-mat", count + i, "-dir", 2)
    ops.system("BandSPD")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ends = np.array([ops.eleForce(i) for i in range(count - 1)])
    return np.array([ops.nodeDisp(i, 2) for i in range(count)]), ends[:, 2], -ends[:, 1]


# The shear layer's links join nodes that are apart, which OpenSees would remark on each time.
ops.logFile(os.devnull, "-noEcho")
