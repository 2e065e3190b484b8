import math

import pytest
from scipy.optimize import brentq

from engine.equipment.parameters import Pipe
from engine.equipment.pumped_storage import build_penstock, friction_factor, pipe_loss_m


def colebrook(reynolds, roughness):
    return brentq(
        lambda f: f**-0.5 + 2 * math.log10(roughness / 3.7 + 2.51 / reynolds / f**0.5), 1e-3, 0.2
    )


@pytest.mark.parametrize("reynolds", [1e5, 1e6, 1e7])
@pytest.mark.parametrize("roughness", [1e-5, 1e-4, 1e-3])
def test_friction_agrees_with_colebrook(reynolds, roughness):
    assert friction_factor(reynolds, roughness) == pytest.approx(
        colebrook(reynolds, roughness), rel=0.015
    )


def test_loss_is_darcy_weisbach_with_the_flow_shared_among_pipes():
    pipe = build_penstock(Pipe(count=2, length_m=1000, diameter_m=1.0), 200.0, 4.0)
    speed_ms = 2.0 / (math.pi / 4)
    loss_m = (colebrook(speed_ms / 1.14e-6, 1e-4) * 1000 + 2) * speed_ms**2 / (2 * 9.81)
    assert pipe.loss_s2_m5 * 4.0**2 == pytest.approx(loss_m, rel=0.01)


@pytest.mark.parametrize(("head_m", "flow_m3s"), [(20, 0.001), (156, 4), (655, 2), (100, 500)])
def test_sized_pipe_keeps_to_its_limits(head_m, flow_m3s):
    pipe = build_penstock(Pipe(), head_m, flow_m3s)
    loss_share, speed_share = pipe.loss_s2_m5 * flow_m3s**2 / head_m, pipe.speed_ms(flow_m3s) / 4
    assert 0.55 < max(loss_share / 0.03, speed_share) <= 1


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_flow_is_recovered_from_power(sign):
    # 3 m³/s with k = 2 loses 18 m.
    water_kw = 9.81 * 3 * (100 + sign * 18)
    assert pipe_loss_m(water_kw, 100.0, 2.0, sign) == pytest.approx(18, rel=1e-6)
