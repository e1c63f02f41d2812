"""The wheel, and the examples in the docs."""

import doctest
import importlib
import importlib.metadata
import inspect
import pkgutil
import re
from pathlib import Path

import chebyshev_varieties as cv
import pytest

ROOT = Path(__file__).parents[3]


def test_the_wheel_needs_numpy_alone_and_carries_its_licences():
    wheel = importlib.metadata.distribution("chebyshev-varieties")
    assert [need for need in wheel.requires if "extra" not in need] == ["numpy>=1.23"]
    assert wheel.version == cv.__version__ and "-abi3-" in wheel.read_text("WHEEL")
    files = {file.name: file for file in wheel.files}
    assert {"LICENSE-APACHE", "LICENSE-MIT", "py.typed", "_core.pyi"} <= files.keys()
    notices = files["THIRD-PARTY-LICENSES"].read_text()
    for text in ("GNU LESSER GENERAL PUBLIC", "GNU GENERAL PUBLIC", "Bitstream", "numpy", "faer"):
        assert text in notices


def test_everything_public_has_a_docstring():
    public = [getattr(cv, name) for name in cv.__all__ if name != "__version__"]
    for owner in filter(inspect.isclass, public[:]):
        if not issubclass(owner, (tuple, Warning)):
            public += [getattr(owner, name) for name in dir(owner) if not name.startswith("_")]
    assert [item for item in public if not inspect.getdoc(item)] == []


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(cv.__path__)])
def test_the_examples_of_a_module(name):
    module = importlib.import_module(f"chebyshev_varieties.{name}")
    assert doctest.testmod(module, extraglobs={"cv": cv}).failed == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page(page):
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried and not failed
