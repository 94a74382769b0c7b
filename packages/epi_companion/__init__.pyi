from .exercises import Exercise as Exercise
from .explorer import Panel as Panel
from .lessons.start import start_lesson as start_lesson
