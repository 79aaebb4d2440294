import signal

import pytest

import egro


@pytest.fixture(autouse=True)
def ctrl_c():
    """A script's background jobs inherit an ignored SIGINT, and Python leaves it so."""
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, former)


@pytest.fixture
def study():
    """A spacer whose robust optimum is 1.1; see spacer.py."""
    with egro.Study(budget=24) as study:
        study.add_design("size", 0.5, 2)
        study.set_tolerance("size", 0.1)
        study.add_environment("load", 1, 2)
        study.add_objective("cost")
        study.add_constraint("stress", upper=2)
        yield study
