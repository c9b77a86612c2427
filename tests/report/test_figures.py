"""The curves that the report draws, against numbers that the papers print."""

import numpy as np
import pytest

from foundsym.api.topics import generated_folder, load
from foundsym.report.figures import footings, plates, sliding
from foundsym.verify.run import Verification

pytestmark = pytest.mark.xdist_group("sliding")


@pytest.fixture
def drawn(monkeypatch):
    """Each panel's x and curves, by its title."""

    def of(module, draw, topic):
        monkeypatch.setattr(module, "chart", lambda title, x, curves, **_: (title, (x, [c.y for c in curves])))
        return dict(draw(Verification(load(topic, claims=True)[0], generated_folder())).panels)

    return of


def test_the_trench_factors_rise_from_one_toward_the_deep_limit(drawn):
    _, (rigid, uniform, parabolic, deep) = drawn(sliding, sliding.by_pressure, "sliding")["Fig. 4: ν = 0"]
    assert [rigid[0], uniform[0], parabolic[0], deep] == pytest.approx([1, 1, 1, 16 / 7])
    assert 2 < rigid[-1] < uniform[-1] < parabolic[-1] < deep


def test_the_printed_forms_lose_their_digits_and_the_kernels_do_not(drawn):
    depths, curves = drawn(sliding, sliding.rounding_errors, "sliding")["F4 of Table 1"]
    assert np.max(curves[1::2]) < 16 * 2.0**-52
    assert curves[4][0] < 1e-12 and curves[4][depths > 1e4].min() > 0.5


@pytest.mark.slow
def test_the_plates_compliance_is_that_of_table_1(drawn):
    a0, curves = drawn(plates, plates.convergence, "plate")["Model (b), rigid core"]
    assert [curve[a0 == 1][0] for curve in curves[2:4]] == pytest.approx([0.160, 0.099], rel=0.04)


def test_the_wall_factor_and_the_damping_of_a_deep_square(drawn):
    _, (full, *_) = drawn(footings, footings.wall_factors, "rocking")["About x, Eq. 6a"]
    assert full[-1] == pytest.approx(1 + 1.26 * 2 * (1 + 2))
    _, curves = drawn(footings, footings.damping_by_depth, "rocking")["About x, L/B = 1"]
    slowness = np.pi * 0.6 / 3.4  # Vs/VLa; at rest the base radiates nothing, and Eq. 15 gives 0.25
    assert curves[2][0] == pytest.approx(0.25 * (1 + 3 * slowness + 2 * slowness))
