import pytest
import sympy as sp

from foundsym import DerivationError

pytestmark = pytest.mark.xdist_group("sliding")


def test_verify_passes_and_names_the_discrepancies(cli):
    status, out, err = cli("verify", "sliding")
    assert status == 0, out
    assert "r0/h -> h/r0" in out and "4(1-nu)(1-2nu)" in out and "Worst kernel error" in out
    assert len(out.splitlines()) < 24 and "deriving" in err


@pytest.mark.parametrize(("change", "failure"), [("scaled", "balance a unit force"), ("term", "Navier")])
def test_a_wrong_field_is_not_proved_elastic(change, failure):
    from foundsym.derivations import mindlin

    extra = mindlin.horizontal_load if change == "scaled" else sp.Matrix([1 / mindlin.R2, 0, 0])
    with pytest.raises(DerivationError, match=failure):
        mindlin.prove_elastic(mindlin.horizontal_load + extra, (1, 0, 0))


def test_the_approach_to_the_deep_limit():
    from foundsym.generated import sliding

    slope = (sliding.compliance_uniform(1e5, 0.3) - sliding.compliance_uniform(float("inf"), 0.3)) * 1e5
    assert sliding.deep_approach_uniform(0.3) == pytest.approx(slope, rel=1e-8)


def test_list_and_show(cli):
    assert "sliding.stiffness_rigid(G, r0, h, nu)" in cli("list", "sliding").out
    shown = cli("show", "sliding.f4_rigid", "--steps").out
    assert "proved: in closed form, by an antiderivative" in shown and "Table 1" in shown and "e in [0, inf]" in shown
    assert r"\arctan" in cli("show", "sliding.f4_rigid", "--latex").out
    status, _, err = cli("show", "sliding.f4_rigit")
    assert status == 2 and "did you mean f4_rigid" in err
