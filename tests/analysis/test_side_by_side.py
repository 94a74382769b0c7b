"""An analysis is the same beside other threads as alone."""

import hashlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from examples import LEAKY_VACCINE, SEIR, text_of

from epi_companion.reports.report import analyse
from epi_models.analysis.time_limit import within
from epi_models.files.modelfile import read_toml

MEDIA = text_of("I", "S = u - b*S*I*exp(-I) - u*S; I = b*S*I*exp(-I) - g*I", "u = 0.1; b = 0.5; g = 0.2")
CLOSED = text_of("I", "S = R - b*S*I; I = b*S*I - I; R = I - R", "b = 0.03", initial="S = 99; I = 1")


def test_a_deadline_counts_only_its_own_thread():
    done = threading.Event()

    def keep_busy():
        while not done.is_set():
            hashlib.sha256(bytes(10**6))

    def wait_for_the_neighbour():
        started = time.process_time()
        while time.process_time() < started + 0.6:
            time.sleep(0.05)
        return "finished"

    with ThreadPoolExecutor(1) as pool:
        pool.submit(keep_busy)
        try:
            assert within(0.2, wait_for_the_neighbour) == "finished"
        finally:
            done.set()


def test_an_inner_deadline_does_not_take_the_outer_one_for_its_own():
    def forever():
        while True:
            time.process_time()

    assert within(0.1, lambda: within(60, forever) or "the inner one gave way") is None


def test_reports_from_several_threads_equal_those_from_one():
    def report(text):
        return analyse(read_toml(text), "beta" if text in (SEIR, LEAKY_VACCINE) else None)

    texts = [SEIR, LEAKY_VACCINE, MEDIA, CLOSED] * 2
    with ThreadPoolExecutor(len(texts)) as pool:
        together = list(pool.map(report, texts))
    assert together == list(map(report, texts))
