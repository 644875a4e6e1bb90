"""Editions of the rules: our reading of the standards, as it stood when a figure was worked out.

A signed document names its edition and is always recomputed by it. So a change that can move a
figure or a verdict raises `EDITION`, and leaves the earlier behaviour reachable under
`if rules < ...`. The manual's page on methods lists what each edition changed.
"""

# Release 0.1.0. Its documents name no edition.
FIRST = 1
# A cargo's grounds hold in both logs; the 2019 method falls back; similar part cargoes;
# a share of capacity is worked out across bbl and m3, or mt and lt. Emptying finds a tank's
# volume, and no table has a row at 0 mm whose volume is not known.
SECOND = 2

EDITION = SECOND
