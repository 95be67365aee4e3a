"""The simulations of benchmarks/models, in Exudyn. It writes the tip's motion and the solver's time to result.json."""

import argparse
import json
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

os.environ["EXUDYN_MODULE"] = "fast"  # With AVX2, and without range checks.
import exudyn
import exudyn.itemInterface as items

Output = exudyn.OutputVariableType


@dataclass
class Problem:
    output_step: float
    # The ends of the intervals in which the loads are constant.
    ends: list[float]
    # The motion is the first's displacement, less the others'.
    sensors: list[int]
    begin_interval: Callable[[int], None] = lambda _: None


def pin(system: Any, node: int, coordinates: int) -> None:
    ground = system.AddMarker(
        items.MarkerNodeCoordinate(nodeNumber=system.AddNode(items.NodePointGround()), coordinate=0)
    )
    for k in range(coordinates):
        held = system.AddMarker(items.MarkerNodeCoordinate(nodeNumber=node, coordinate=k))
        system.AddObject(items.CoordinateConstraint(markerNumbers=[ground, held]))


def hang(system: Any, elements: list[int], gravity: list[float]) -> None:
    for element in elements:
        mass = system.AddMarker(items.MarkerBodyMass(bodyNumber=element))
        system.AddLoad(items.LoadMassProportional(markerNumber=mass, loadVector=gravity))


def follow(system: Any, node: int) -> int:
    return system.AddSensor(
        items.SensorNode(nodeNumber=node, storeInternal=True, outputVariableType=Output.Displacement)
    )


def cable(system: Any, size: int, quadrature: int, is_planar: bool) -> Problem:
    area, young = 0.02**2, 2e7
    if is_planar:
        nodes = [items.NodePoint2DSlope1(referenceCoordinates=[k / size, 0, 1, 0]) for k in range(size + 1)]
    else:
        nodes = [items.NodePointSlope1(referenceCoordinates=[k / size, 0, 0, 1, 0, 0]) for k in range(size + 1)]
    numbers = [system.AddNode(node) for node in nodes]
    kind = items.ObjectANCFCable2D if is_planar else items.ObjectANCFCable
    section = {"massPerLength": 2700 * area, "bendingStiffness": young * area**2 / 12, "axialStiffness": young * area}
    elements = [
        kind(length=1 / size, nodeNumbers=numbers[k : k + 2], useReducedOrderIntegration=quadrature, **section)
        for k in range(size)
    ]
    hang(system, [system.AddObject(element) for element in elements], [0, -9.81, 0] if is_planar else [0, 0, -9.81])
    pin(system, numbers[0], 2 if is_planar else 3)
    return Problem(0.01, [1.0], [follow(system, numbers[-1])])


def plate(system: Any, size: int, quadrature: int) -> Problem:
    from exudyn.shells import ShellMesh

    corners = [[0, 0, 0], [0.3, 0, 0], [0.3, 0.3, 0], [0, 0.3, 0]]
    mesh = ShellMesh(corners, size, size, youngsModulus=1e5, poissonsRatio=0.3, density=7810, thickness=0.01)
    mesh.CreateANCFThinPlateElements(system, useReducedOrderIntegration=quadrature)
    hang(system, mesh.elementNumbers, [0, 0, -9.81])
    pin(system, mesh.vertexNodeNumbers[0], 3)
    return Problem(0.01, [0.3], [follow(system, mesh.vertexNodeNumbers[2])])


def reduced_wing(modes: int, cache: Path) -> Any:
    """Kept in a file, as flextune keeps its reductions."""
    import pickle

    file = cache / f"wing-{modes}.pickle"
    if not file.exists():
        from exudyn.FEM import FEMinterface, ObjectFFRFreducedOrderInterface
        from solid_wing import SolidWing

        wing = SolidWing([0.6, 3.0, 0.012], [6, 120, 1], 70e9, 0.33, 2700)
        mesh = FEMinterface()
        mesh.nodes, mesh.massMatrix, mesh.stiffnessMatrix = {"Position": wing.nodes}, wing.mass, wing.stiffness
        mesh.modeBasis = {"matrix": wing.modes(modes), "type": "NormalModes"}
        reduced = ObjectFFRFreducedOrderInterface(mesh, roundMassMatrix=1e-9, roundStiffnessMatrix=1e-9)
        # Only the tip's shapes are needed from here on.
        rows = 3 * np.linalg.norm(wing.nodes - [0.3, 3, 0], axis=1).argmin() + np.arange(3)
        reduced.modeBasis, reduced.xRef, reduced.PsiTilde = reduced.modeBasis[rows], reduced.xRef[rows], None
        file.write_bytes(pickle.dumps(reduced))
    return pickle.loads(file.read_bytes())


def slew(system: Any, modes: int, cache: Path) -> Problem:
    node = system.AddNode(items.NodeRigidBodyEP(referenceCoordinates=[0, 0, 0, 1, 0, 0, 0]))
    hub = system.AddObject(items.ObjectRigidBody(mass=130, inertia=[30, 25, 20, 0, 0, 0], nodeNumber=node))
    wing = reduced_wing(modes, cache)
    wings = []
    for side in (1, -1):
        root, turn = [0, 0.4 * side, 0], np.diag([side, side, 1.0])
        added = wing.AddObjectFFRFreducedOrder(system, root, rotationMatrixRef=turn, stiffnessProportionalDamping=1e-3)
        wings.append(added["oFFRFreducedOrder"])
        ends = [
            items.MarkerBodyRigid(bodyNumber=hub, localHT=exudyn.HT(rotation=turn, translation=root)),
            items.MarkerNodeRigid(nodeNumber=added["nRigidBody"]),
        ]
        system.AddObject(items.GenericJoint(markerNumbers=[system.AddMarker(end) for end in ends]))
    center = system.AddMarker(items.MarkerNodeRigid(nodeNumber=node))
    torque = system.AddLoad(items.LoadTorqueVector(markerNumber=center, bodyFixed=True))
    common = {"storeInternal": True, "outputVariableType": Output.Displacement}
    sensors = [
        items.SensorSuperElement(bodyNumber=wings[0], meshNodeNumber=0, **common),
        items.SensorBody(bodyNumber=hub, localPosition=[0.3, 3.4, 0], **common),
    ]

    def begin_interval(k: int) -> None:
        system.SetLoadParameter(torque, "loadVector", [1, -1, 0][k] * np.array([60.0, 2, 20]))

    return Problem(0.05, [3.0, 6.0, 10.0], [system.AddSensor(sensor) for sensor in sensors], begin_interval)


def settings_for(problem: Problem, options: argparse.Namespace) -> Any:
    settings = exudyn.SimulationSettings()
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = problem.output_step
    settings.parallel.numberOfThreads = options.threads
    if not options.dense:
        settings.linearSolver.solverType = exudyn.LinearSolverType.EigenSparse
        settings.linearSolver.reuseAnalyzedPattern = True
    settings.timeIntegration.generalizedAlpha.spectralRadius = options.radius
    settings.timeIntegration.newton.useModifiedNewton = True
    settings.timeIntegration.newton.relativeTolerance = options.newton
    return settings


def simulate(system: Any, problem: Problem, options: argparse.Namespace) -> dict[str, Any]:
    settings = settings_for(problem, options)
    system.Assemble()
    seconds, start, rows = 0.0, 0.0, [np.zeros((1, 3))]
    for k, end in enumerate(problem.ends):
        problem.begin_interval(k)
        settings.timeIntegration.startTime, settings.timeIntegration.endTime = start, end
        settings.timeIntegration.numberOfSteps = round((end - start) / problem.output_step) * options.steps
        before = time.perf_counter()
        system.SolveDynamic(settings, updateInitialValues=True)
        seconds += time.perf_counter() - before
        first, *others = (system.GetSensorStoredData(sensor)[1:, 1:] for sensor in problem.sensors)
        motion = first - sum(others)
        rows.append(motion[:, [0, 2, 1]] if options.model == "planar-cable" else motion)
        start = end
    return {"solver_seconds": seconds, "motion": np.vstack(rows).tolist()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", choices=["cable", "planar-cable", "plate", "slew"])
    parser.add_argument("--size", type=int, required=True, help="elements along a side, or modes of a wing")
    parser.add_argument("--steps", type=int, required=True, help="between two outputs")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--quadrature", type=int, default=0, help="1 is reduced")
    parser.add_argument("--radius", type=float, default=0.9, help="generalised-alpha's spectral radius")
    parser.add_argument("--newton", type=float, default=1e-8, help="the relative tolerance")
    parser.add_argument("--dense", action="store_true")
    options = parser.parse_args()
    container = exudyn.SystemContainer()
    system = container.AddSystem()
    if options.model == "slew":
        problem = slew(system, options.size, Path())
    elif options.model == "plate":
        problem = plate(system, options.size, options.quadrature)
    else:
        problem = cable(system, options.size, options.quadrature, options.model == "planar-cable")
    Path("out").mkdir(exist_ok=True)
    Path("out/result.json").write_text(json.dumps(simulate(system, problem, options)))


if __name__ == "__main__":
    main()
