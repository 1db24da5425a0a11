"""A plan reads back the record that it writes, and what cannot be combined is refused."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat import InputError
from revsat.api.plans import refusals
from revsat.api.plans.building import planned
from revsat.plan import Plan

NAMES = st.text("ab[0]= '\"#-", min_size=1)
WORDS = st.text("abc", min_size=1)
PLANS = st.builds(
    Plan,
    st.just(("cell", "stuck-at")),
    st.booleans(),
    st.booleans(),
    st.booleans(),
    constants=st.dictionaries(NAMES, st.integers(0, 1)),
    garbage=st.lists(NAMES).map(tuple),
    register=st.dictionaries(WORDS, NAMES),
    let=st.dictionaries(WORDS, NAMES),
    assume=st.lists(NAMES).map(tuple),
    noise=st.none() | st.floats(0, 0.4),
)


@given(PLANS)
def test_both_records_are_read_back(plan):
    assert Plan.from_options(plan.options) == plan
    assert Plan.from_json(json.loads(json.dumps(plan.to_json()))) == plan


@pytest.mark.parametrize("text", ["", "none", "--locate", "-m", "-m cell --noise much", "-m 'a"])
def test_a_remark_is_no_record(text):
    assert Plan.from_options(text) is None


@pytest.mark.parametrize(
    "fields",
    [{"models": "cell"}, {"constants": {"a": 2}}, {"let": ["p"]}, {"assume": [1]}, {"noise": "x"}],
)
def test_a_damaged_record_is_refused(fields):
    with pytest.raises(InputError, match=next(iter(fields))):
        Plan.from_json({"models": ["cell"]} | fields)


@pytest.mark.parametrize("refusal", refusals._REFUSALS, ids=lambda refusal: refusal.feature)
def test_each_pair_is_refused_by_name_and_each_alone_is_not(refusal):
    refusals.admit(Plan(), refusal.feature)
    for other in refusal.others:
        refusals.admit(Plan(), other)
        with pytest.raises(InputError, match=re.escape(f"{other} cannot serve {refusal.feature}")):
            refusals.admit(Plan(), other, refusal.feature)


def test_keywords_take_the_forms_of_python_and_of_the_options():
    typed = planned(let=["p = 13", "q=p-1"], register="a=x,y", assume=["a <\n p"])
    assert typed == planned(let={"p": 13, "q": "p-1"}, register={"a": ["x", "y"]}, assume="a < p")


@pytest.mark.parametrize(
    "keywords",
    [{"let": "p"}, {"let": ["p=1", "p=2"]}, {"assume": 5}, {"noise": 0.5}, {"noise": float("nan")}],
)
def test_a_bad_keyword_is_refused(keywords):
    with pytest.raises(InputError):
        planned(**keywords)
