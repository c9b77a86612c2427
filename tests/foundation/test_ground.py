import numpy as np
import pytest
import shapely

from foundsym.foundation import lamb_functions
from foundsym.foundation.ground.meshing import graded_cells
from foundsym.foundation.ground.polygons import ground_under_polygons
from foundsym.foundation.ground.rectangles import ground_under_grid
from foundsym.generated import halfspace

# nu, a, zz, h0 and h2, from an independent wavenumber integral printed to seven digits.
LAMB = [
    (0.0, 0.5, 0.7884286 - 0.6266607j, 1.725941 - 0.9924485j, -0.009204857 + 0.004850785j),
    (0.0, 8, -1.756393 + 0.945046j, -0.9151761 - 0.0833873j, -0.1233747 + 1.96943j),
    (0.0, 20, 0.4271781 + 3.390712j, 0.6919892 + 0.6843118j, 0.07995856 + 2.520043j),
    (0.25, 0.5, 0.6134166 - 0.4379986j, 1.551354 - 0.7876432j, 0.2652133 - 0.003492647j),
    (0.25, 8, -1.208917 - 0.07537452j, -0.7794155 - 0.4892441j, -0.02124646 + 1.6007j),
    (0.25, 20, -1.75287 + 1.053011j, -0.03225826 - 0.08358127j, -0.6532918 + 1.793972j),
    (0.4, 0.5, 0.4941532 - 0.3510567j, 1.432346 - 0.6863467j, 0.4253098 - 0.006494858j),
    (0.4, 8, -0.7435345 - 0.3048912j, -0.7815374 - 0.7546052j, -0.1027099 + 1.418722j),
    (0.4, 20, -1.346207 + 0.02237526j, -0.3442476 - 0.7678722j, -1.042913 + 1.196631j),
    (0.5, 0.5, 0.4086134 - 0.3109719j, 1.346977 - 0.6311758j, 0.5300889 - 0.007806399j),
    (0.5, 8, -0.5137297 - 0.2407864j, -0.6695191 - 0.9365973j, -0.09421598 + 1.235241j),
    (0.5, 20, -1.073272 - 0.3109149j, -0.02932832 - 1.042305j, -0.7725177 + 0.8770059j),
]


@pytest.mark.parametrize("row", LAMB)
def test_lambs_functions(row):
    assert lamb_functions(row[1], row[0]) == pytest.approx(row[2:], abs=1e-6)


@pytest.mark.parametrize("nu", [0, 0.5])
def test_lambs_functions_are_continuous_at_the_ends_of_nu(nu):
    assert lamb_functions([1, 9], abs(nu - 1e-9)) == pytest.approx(lamb_functions([1, 9], nu), abs=1e-6)


def test_the_edge_integrals_agree_with_the_rectangles_closed_form():
    """One rectangle is cut along a slant, so that parallel and skew edges both occur."""
    cells = [
        shapely.box(0, 0, 2, 1),
        shapely.Polygon([(2, 0), (3, 0), (3, 1)]),
        shapely.Polygon([(2, 0), (3, 1), (2, 1)]),
    ]
    ground, _ = ground_under_polygons(np.array(cells))
    assert ground.static[0, 0] == pytest.approx(halfspace.mean_inverse_distance(0, 0, 2, 1, 2, 1), rel=1e-12)
    assert ground.static[0, 1:3].mean() == pytest.approx(halfspace.mean_inverse_distance(1.5, 0, 2, 1, 1, 1), rel=1e-12)


def test_the_cells_tile_the_plan_and_follow_its_edges():
    plan = shapely.Polygon([(0, 0), (5, 1), (4, 3), (2, 1.5), (0, 3)]).difference(shapely.Point(1, 1.2).buffer(0.4))
    cells = graded_cells(plan, 0.3, 0.005)
    assert shapely.area(cells).sum() == pytest.approx(plan.area, rel=1e-6)
    assert shapely.union_all(cells).symmetric_difference(plan).area < 1e-6


@pytest.mark.parametrize("tiny", [5e-324, 1e-310, 1e-200, 1e-41, 1e-39])
def test_a_vanishing_offset_is_no_offset(tiny):
    own_mean = 4 * np.arcsinh(1) - 4 * (np.sqrt(2) - 1) / 3  # of 1/r over a unit square
    assert halfspace.mean_inverse_distance(0, tiny, 1, 1, 1, 1) == pytest.approx(own_mean, rel=1e-14)
    assert halfspace.edge_integral(3, tiny) == pytest.approx(4.5, rel=1e-15)
    assert halfspace.parallel_corner(3, tiny) == pytest.approx(4.5, rel=1e-15)


def test_pairs_of_cells_share_a_mean_only_if_they_are_alike():
    lines = np.cumsum([0, 1, 1, 1, 3, 1, 2, 2, 1.0])  # many pairs agree in distance and in one width
    ground = ground_under_grid(lines, lines[:4], np.ones((8, 3), dtype=bool))
    x, hx = (np.repeat(values, 3) for values in ((lines[:-1] + lines[1:]) / 2, np.diff(lines)))
    y = np.tile([0.5, 1.5, 2.5], 8)
    one_by_one = halfspace.mean_inverse_distance(x[:, None] - x, y[:, None] - y, hx[:, None], 1, hx, 1)
    assert ground.static[0][ground.place] == pytest.approx(one_by_one, rel=1e-9)
