"""Put a page's requests to CPython, with scipy and pandas, and compare the two Pythons' figures."""

import json
import logging
import os
from unittest import mock

import comm
import numpy as np

from course.publish.kernel.server import Server


def assert_cpython_agrees(asked, heard):
    """Returns the number of scenes that were compared."""
    ours, theirs = _scenes(heard), _scenes(_replay(asked, heard))
    assert len(ours) == len(theirs)
    for number, (scene, expected) in enumerate(zip(ours, theirs, strict=True)):
        _assert_close(scene, expected, f"scene {number}")
    return len(ours)


def _replay(asked, heard):
    messages = []
    with (
        mock.patch.object(comm, "create_comm"),
        mock.patch.object(logging.getLogger("traitlets"), "handlers", []),
        mock.patch.dict(os.environ),
    ):
        server = Server(lambda text, _: messages.append(json.loads(text)))
        for request in asked:
            if "model" in request:  # the two Pythons make the same widgets, under other names
                place = _models(heard).index(request["model"])
                request = request | {"model": _models(messages)[place]}
            server.receive(json.dumps(request))
    return messages


def _models(messages):
    return [message["model"] for message in messages if message["kind"] == "comm_open"]


def _scenes(messages):
    states = (message.get("data", {}).get("state", {}) for message in messages)
    return [json.loads(state["scene"]) for state in states if "scene" in state]


def _assert_close(found, expected, place):
    """Words must be the same, and numbers to a ten-thousandth of the largest in their array."""
    if isinstance(expected, dict):
        assert found.keys() == expected.keys(), place
        for key in expected:
            _assert_close(found[key], expected[key], f"{place}.{key}")
    elif isinstance(expected, list) and any(isinstance(x, dict | list | str) for x in expected):
        assert len(found) == len(expected), place
        for k, (item, wanted) in enumerate(zip(found, expected, strict=True)):
            _assert_close(item, wanted, f"{place}[{k}]")
    elif isinstance(expected, list | float):
        found, expected = np.array(found, dtype=float), np.array(expected, dtype=float)
        size = np.abs(expected[np.isfinite(expected)]).max(initial=1e-5)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-4 * size, err_msg=place)
    else:
        assert found == expected, f"{place}: {found!r}, but {expected!r} in CPython"
