"""The kernels' polynomials are as good as those that tools/fit_polynomials.py makes."""

import re
import runpy

import numpy as np
import pytest

from harness import ROOT

FITS = runpy.run_path(str(ROOT / "tools/fit_polynomials.py"))["fits"]()


@pytest.mark.parametrize("fit", FITS, ids=lambda fit: fit.what)
def test_the_source_has_a_minimax_fit(fit):
    best = fit.solve()
    literals = np.array(re.findall(r"-?\d+\.\d{6,}|-?\d{3}\.\d{5}", (ROOT / fit.file).read_text()), float)
    written = np.array([literals[np.argmin(np.abs(literals - value))] for value in best])
    assert fit.worst_error(written) <= 1.02 * fit.worst_error(best)
