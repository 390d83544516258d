"""Prediction sets with a proven error rate, from a hedgeset service.

    with hedgeset.local() as client:
        model = client.calibrate("pets", scores, labels, epsilon=0.1)
        sets = model.predict(new_scores)
"""

from ._classifier import SetClassifier
from ._client import Client
from ._errors import HedgesetError, HedgesetWarning, InputError, StartupError, UnavailableError
from ._evaluation import Evaluation, Slice
from ._local import LocalClient, local
from ._model import Guarantee, Model
from ._monitor import Alarm, MonitorReport
from ._progress import Progress
from ._sets import Hole, Node, PredictionSet, Sets

__all__ = [
    "Alarm",
    "Client",
    "Evaluation",
    "Guarantee",
    "HedgesetError",
    "HedgesetWarning",
    "Hole",
    "InputError",
    "LocalClient",
    "Model",
    "MonitorReport",
    "Node",
    "PredictionSet",
    "Progress",
    "SetClassifier",
    "Sets",
    "Slice",
    "StartupError",
    "UnavailableError",
    "local",
]
