"""The program around the estimators: `fit`, its cautions, the choice of a model, its scores."""
