"""The estimators of directional spreading."""

METHODS = dict.fromkeys(["DFTM", "EMLM", "IMLM", "EMEP", "BDM"])
