from . import analysis as analysis
from . import files as files
from . import model as model
from . import solving as solving
from .files import load_model as load_model
from .files import read_toml as read_toml
from .model import CheckFailed as CheckFailed
from .model import IntegrationError as IntegrationError
from .model import Model as Model
from .model import ModelError as ModelError
from .solving import simulate as simulate
from .solving import sweep as sweep

__version__: str
