"""Load and discharge logs, and the factors that follow from them."""
