import copy
import pickle

import pytest

from models.errors import InputRefused
from models.messages import joined, without_full_stop, worded

TOO_MUCH = worded("{} orders {:, litres}, but T holds {:, (litres)}.", "{60 km}", 12000, 9000)


def quantities(message):
    return [part for part in message.parts if part[1]]


def test_a_message_reads_as_plain_metric_words():
    plain = "{60 km} orders 12,000 litres, but T holds 9,000."
    assert (TOO_MUCH, f"{TOO_MUCH}", str(InputRefused(TOO_MUCH))) == (plain,) * 3
    assert worded("{:litres}, {size:(litres)}", 1, size=[10.0, None]) == "1 litre, 10|(blank)"


@pytest.mark.parametrize(
    "passed_on",
    [
        lambda message: worded("{source}: {detail}", source="5 kg.csv", detail=message),
        lambda message: joined(["It is 5 km away.", message, ""]),
        lambda message: pickle.loads(pickle.dumps(InputRefused(message))).messages[0],
        without_full_stop,
        copy.deepcopy,
    ],
)
def test_it_keeps_its_quantities_and_gains_none(passed_on):
    assert quantities(passed_on(TOO_MUCH)) == [("12,000 litres", "litres"), ("9,000", "litres")]
