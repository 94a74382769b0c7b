from .exercises import Exercise as Exercise
from .explorer import Panel as Panel
from .lessons.start import start_lesson as start_lesson
from .reports.chapter import Chapter as Chapter
from .reports.global_verdict import global_stability as global_stability
