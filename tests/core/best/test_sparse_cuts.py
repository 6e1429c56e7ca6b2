import numpy as np
import pytest
from scipy import sparse

from submod_gui import core
from submod_gui.core.best import quadratic, semidefinite
from submod_gui.core.best.bounds import Bounder
from submod_gui.core.best.colouring import colour_classes
from submod_gui.core.best.local.annealing import Annealer
from submod_gui.core.best.spin_model import SpinModel
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.objectives.modular import WithBonus
from submod_gui.core.oracle import Oracle

pytestmark = pytest.mark.full_search


def graph(size, rng, *, per_node=2.5, weighted=False, directed=False):
    one, other = rng.integers(size, size=(2, int(per_node * size)))
    weights = rng.lognormal(size=len(one)) if weighted else np.ones(len(one))
    edges = sparse.csr_array((weights, (one, other)), shape=(size, size))
    return edges if directed else edges + edges.T


def limits(kind, size, rng):
    costs = 0.1 + rng.random(size)
    return {
        "none": [],
        "size": [core.Size(size // 4)],
        "budget": [core.Budget(costs, costs.sum() / 4), core.Only(rng.random(size) < 0.9)],
        "categories": [core.CategoryLimits(np.arange(size) % 3, [size // 6, size // 12, np.inf])],
        "exactly": [core.Size(2 * size // 3), core.AtLeast(np.ones(size), 2 * size // 3)],
    }[kind]


def annealed(problem, sweeps, time_for=0):
    monitor, work = core.Monitor(), WorkCounter(problem)
    oracle = Oracle(problem, monitor)
    model = SpinModel(work.quadratic, Bounder(oracle, work).relaxation, monitor)
    annealer = Annealer(oracle, model, work, np.random.default_rng(0), monitor)
    picks = annealer.run(iter(np.linspace(0, 1, sweeps)).__next__, time_for or sweeps)
    return [*problem.pinned, *picks.tolist()], semidefinite.SemidefiniteBound(model, work)


def test_no_two_nodes_of_a_colour_share_an_edge():
    edges = graph(500, np.random.default_rng(0))
    edges = edges - sparse.diags_array(edges.diagonal())
    classes = colour_classes(edges, core.Monitor())
    assert sorted(np.concatenate(classes)) == list(range(500))
    assert not any(edges[one][:, one].sum() for one in classes)


@pytest.mark.parametrize("kind", ["none", "size", "budget", "categories"])
@pytest.mark.parametrize("shape", ["plain", "weighted", "path", "bonus"])
def test_the_quick_greedy_gives_greedys_list(kind, shape, monkeypatch):
    monkeypatch.setattr(quadratic, "_FEWEST_IN_ROUND", 0.02)
    rng = np.random.default_rng(0)
    edges = graph(240, rng, weighted=shape == "weighted", directed=shape == "weighted")
    cut = core.Cut(np.eye(240, k=1) + np.eye(240, k=-1) if shape == "path" else edges)
    objective = WithBonus(cut, rng.random(240)) if shape == "bonus" else cut
    problem = core.Problem(objective, limits(kind, 240, rng))
    form, greedy = quadratic.SparseQuadratic.of(problem), core.solve(problem, "greedy")
    oracle = Oracle(problem, core.Monitor())
    trace = form.greedy(oracle)
    assert trace.items == greedy.items
    assert trace.values == pytest.approx(greedy.traces[0].values)
    assert form.trace(oracle, np.sort(greedy.items), "").items == greedy.items
    everything = form.trace(oracle, form.items, "")
    assert everything.value == pytest.approx(problem.value(form.items), abs=1e-9)


@pytest.mark.parametrize("kind", ["none", "size", "budget", "categories", "exactly"])
def test_annealing_keeps_the_limits_and_beats_greedy(kind):
    rng = np.random.default_rng(1)
    cut, rules = core.Cut(graph(900, rng, weighted=kind == "budget")), limits(kind, 900, rng)
    problem = core.Problem(cut, rules, pinned=[1, 2])
    items, bound = annealed(problem, 200)
    assert problem.is_feasible(items)
    assert problem.value(items) < bound.bound(core.Monitor()) < 1.15 * problem.value(items)
    if kind != "exactly":
        assert problem.value(items) > 1.005 * core.solve(problem, "greedy").value


@pytest.mark.parametrize("directed", [False, True])
def test_a_population_does_better_than_one_list_with_as_many_sweeps(directed):
    edges = graph(800, np.random.default_rng(0), directed=directed)
    problem = core.Problem(core.Cut(edges), pinned=[0, 1])
    one, many = (problem.value(annealed(problem, 400, time)[0]) for time in (0, 30_000))
    assert many >= one if directed else many > one  # a directed cut is easy enough for one


def test_a_reheat_is_merged_for_a_list_better_than_both():
    rng = np.random.default_rng(0)
    problem, monitor = core.Problem(core.Cut(graph(400, rng, directed=True))), core.Monitor()
    oracle, work = Oracle(problem, monitor), WorkCounter(problem)
    model = SpinModel(work.quadratic, Bounder(oracle, work).relaxation, monitor)
    spins = rng.choice(np.float32([-1, 1]), 400)
    other = np.where(rng.random(400) < 0.15, -spins, spins)
    before = max(problem.value(model.items[one > 0]) for one in (spins, other))
    Annealer(oracle, model, work, rng, monitor)._adopt_gains(spins, other)
    assert problem.value(model.items[spins > 0]) > before


@pytest.mark.parametrize("seed", range(15))
def test_the_semidefinite_bound_is_over_every_list(seed, monkeypatch):
    monkeypatch.setattr(quadratic, "_FEWEST_NODES", 0)
    monkeypatch.setattr(quadratic, "_DENSEST", 1)
    monkeypatch.setattr(semidefinite, "_SWEEPS", 80 if seed % 4 else 2)  # a poor u must not count
    rng = np.random.default_rng(seed)
    edges = graph(12, rng, weighted=seed % 2, directed=seed % 3 == 0).toarray()
    rules = limits(["none", "size", "exactly"][seed % 3], 12, rng)
    problem = core.Problem(core.Cut(edges), rules, pinned=[0][: seed % 2])
    inside = np.arange(2**12)[:, None] >> np.arange(12) & 1
    sizes = inside.sum(axis=1)
    allowed = [sizes >= 0, sizes <= 3, sizes == 8][seed % 3] & (inside[:, 0] >= seed % 2)
    optimum = ((inside @ edges) * (1 - inside)).sum(axis=1)[allowed].max()
    bound = annealed(problem, 30)[1].bound(core.Monitor())
    assert optimum <= bound
    assert bound < 1.5 * optimum or not seed % 4


@pytest.mark.parametrize("size", [60, 700])
def test_positive_definiteness_is_told_either_side_of_the_lowest_eigenvalue(size):
    edges = graph(size, np.random.default_rng(0), weighted=True)
    lowest = np.linalg.eigvalsh(edges.toarray())[0]
    for share in (0.999, 1.001):
        shifted = sparse.csr_array(edges - share * lowest * sparse.eye_array(size))
        assert semidefinite.is_positive_definite(shifted, core.Monitor()) == (share > 1)


def test_best_anneals_a_large_cut_and_a_stop_keeps_its_list():
    problem, monitor = core.Problem(core.Cut(graph(2500, np.random.default_rng(2)))), core.Monitor()
    result = core.solve(problem)
    assert result.value == pytest.approx(problem.value(result.items))
    assert 1.05 * result.traces[0].value < result.value < result.upper_bound < 1.09 * result.value
    assert result.traces[-1].label == "Annealing"
    assert core.upper_bound(problem) == result.upper_bound

    def stop_once_annealed(shown):
        if len(shown.traces) > 1:
            monitor.stop()

    stopped = core.solve(problem, seconds=1e5, monitor=monitor, on_list=stop_once_annealed)
    assert stopped.stopped and stopped.items == result.items


def test_a_long_list_of_a_sum_is_found_and_proven():
    worth = np.random.default_rng(0).random(50_000)
    result = core.solve(core.Problem(core.Sum(worth), [core.Size(20_000)]))
    assert result.items == tuple(np.argsort(-worth)[:20_000])
    assert result.upper_bound == pytest.approx(result.value)
    assert result.value_calls + result.moves < 4 * len(worth)
