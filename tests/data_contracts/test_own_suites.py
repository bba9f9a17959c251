import json

import pyarrow as pa
import pytest

from data_contracts.inputs import ORDERS
from data_contracts.own.running import examine_own
from data_contracts.records import OwnSuite

LINES = pa.Table.from_pylist([{"product": "diesel", "litres": 4000}], ORDERS.schema)


def entry(kind, severity="warning", **kwargs):
    return json.dumps({"expectations": [{"type": kind, "kwargs": kwargs, "severity": severity}]})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "line 1: this is not JSON"),
        ('{\n"expectations": [}', "line 2: this is not JSON"),
        ("\xff", "is not JSON"),
        ("[]", 'no list of "expectations"'),
        ('{"expectations": [], "suite_parameters": 1}', '"suite_parameters" is not an object'),
        ('{"expectations": [{"expectation_type": "x"}]}', 'expectation 1: it has no "type"'),
        ('{"expectations": [{"type": "x", "column": "a"}]}', 'the unknown key "column"'),
        (entry("expect_colum_to_exist"), "Did you mean expect_column_to_exist?"),
        (entry("expect_column_to_exist", colum="a"), "column: field required"),
        (entry("expect_column_to_exist", "loud", column="a"), "critical, warning, info"),
        (
            entry("expect_column_values_to_be_null", "critical", column="liters"),
            "Did you mean litres?",
        ),
        (
            entry("expect_column_sum_to_be_between", "critical", column="product", min_value=1),
            "cannot be evaluated",
        ),
        (
            entry("expect_table_row_count_to_equal", "critical", value={"$PARAMETER": "n"}),
            "cannot be evaluated",
        ),
    ],
)
def test_a_suite_that_cannot_be_used_blocks_by_name(content, said):
    ((found, _),) = examine_own(
        OwnSuite("contracts/orders.json", content.encode("latin-1"), ORDERS, LINES)
    )
    result = found.waived()
    (message,) = result.faults
    assert result.severity == "blocking"
    assert message.startswith("contracts/orders.json")
    assert said in message
