"""Energy and moment from magnitude. As in EPOS, JMA's magnitude stands in for Ms and for Mw."""

from jmafeed.domain.hypocentres import Floats


def energy_j(magnitude: Floats) -> Floats:
    """Radiated energy (Gutenberg and Richter 1956). NaN where the magnitude is unknown.

    >>> import numpy as np
    >>> f"{energy_j(np.array([7.0]))[0]:.1e}"
    '2.0e+15'
    """
    return 10 ** (1.5 * magnitude + 4.8)


def moment_nm(magnitude: Floats) -> Floats:
    """Seismic moment (Kanamori 1977). NaN where the magnitude is unknown.

    >>> import numpy as np
    >>> f"{moment_nm(np.array([9.0]))[0]:.1e}"
    '4.0e+22'
    """
    return 10 ** (1.5 * magnitude + 9.1)
