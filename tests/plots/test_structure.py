import matplotlib.pyplot as plt
import pytest

import lotlib
from lotlib.plots.structure import structure


def test_every_product_stands_above_its_components():
    instance = lotlib.load("TD-synthetic/g8061111")
    ax = structure(instance)
    place = {text.get_text(): text.get_position() for text in ax.texts}
    arcs = [(p.name, c.product) for p in instance.products for c in p.components]
    assert len(set(place.values())) == 40
    assert len(ax.collections[0].get_segments()) == len(arcs) == 54
    assert ax.yaxis_inverted() and all(place[parent][1] < place[part][1] for parent, part in arcs)
    plt.close(ax.figure)


def test_anything_else_is_refused():
    with pytest.raises(lotlib.InputError, match="takes an Instance"):
        structure("A+/G501130")
