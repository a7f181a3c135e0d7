from types import SimpleNamespace

import numpy as np
import pytest

from studies.watching import watching


def add(total, amount=1):
    total += amount
    return total.sum()


def test_each_call_keeps_its_arrays_as_it_left_them():
    owner, total = SimpleNamespace(add=add), np.zeros(2)
    with watching(owner, "add") as calls:
        results = [owner.add(total, 1), owner.add(total, amount=2)]
    assert results == [call.result for call in calls] == [2, 6]
    assert [(call.total.tolist(), call.amount) for call in calls] == [([1, 1], 1), ([3, 3], 2)]


def test_the_function_is_put_back_after_an_error():
    owner = SimpleNamespace(add=add)
    with pytest.raises(TypeError), watching(owner, "add"):
        owner.add()
    assert owner.add is add
