"""PDF files: laying out, signing and examining them. The heavy libraries load on first use."""

import warnings

# pyHanko imports DSA support that `cryptography` has deprecated. We sign with neither's DSA.
warnings.filterwarnings("ignore", message="DSA is deprecated")
