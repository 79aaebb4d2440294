import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client
from spacer import assert_solved, simulate

import egro


def samples(study):
    return [study.get_sample(k + 1).inputs for k in range(study.get_int("recorded"))]


def interrupt():
    os.kill(os.getpid(), signal.SIGINT)


def test_a_run_shows_a_bar_only_when_asked_or_watched(study, capsys):
    assert_solved(study.copy().run(simulate))
    assert capsys.readouterr().err == ""
    result = study.run(simulate, progress=True)
    assert f"{result.calls}/24 calls" in capsys.readouterr().err and result.checked > 0


def test_threads_run_at_once_and_a_free_one_does_not_wait(study):
    others, first = threading.Semaphore(0), threading.Lock()

    def slow_once(x):
        if first.acquire(blocking=False):
            assert all(others.acquire(timeout=60) for _ in range(6))
        others.release()
        return simulate(x)

    with ThreadPoolExecutor(2) as pool:
        assert_solved(study.run(slow_once, executor=pool, workers=2))


def test_processes_do_not_keep_the_journal_locked(study, tmp_path):
    again = study.copy()
    study.open_journal(tmp_path / "journal")
    with ProcessPoolExecutor(2) as pool:
        result = study.run(simulate, executor=pool, workers=2)
        study.free()
        again.open_journal(tmp_path / "journal")
    assert_solved(result)
    assert again.run(lambda x: 1 / 0).calls == result.calls


def test_a_dask_cluster(study):
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        assert_solved(study.run(simulate, executor=client.get_executor(pure=False), workers=2))


@pytest.mark.parametrize("trouble", [lambda: 1 / 0, interrupt])
def test_a_broken_run_makes_the_requests_of_an_unbroken_one(study, trouble):
    unbroken, calls = study.copy(), iter(range(100))
    unbroken.run(simulate)

    def fragile(x):
        if next(calls) in (3, 15):
            trouble()
        return simulate(x)

    for _ in range(2):
        with pytest.raises((ZeroDivisionError, KeyboardInterrupt)):
            study.run(fragile)
    assert study.run(fragile).failures == 0 and samples(study) == samples(unbroken)


@pytest.mark.parametrize("trouble", [lambda: 1 / 0, interrupt])
def test_what_is_running_is_recorded_before_the_exception(study, trouble):
    all_started, finished = threading.Barrier(3), []

    def fragile(x):
        if all_started.wait(60) == 0:
            trouble()
        time.sleep(0.2)
        finished.append(x)
        return simulate(x)

    with ThreadPoolExecutor(3) as pool:
        with pytest.raises((ZeroDivisionError, KeyboardInterrupt)):
            study.run(fragile, executor=pool, workers=3)
        assert len(finished) >= 2 and all(x in samples(study) for x in finished)
        assert_solved(study.run(simulate, executor=pool, workers=3))


def test_the_next_run_takes_up_what_a_second_interrupt_left(study, capsys):
    may_end, started = threading.Event(), []

    def stuck(x):
        started.append(x)
        interrupt()
        while "waiting" not in capsys.readouterr().err:
            time.sleep(0.01)
        interrupt()
        may_end.wait(60)
        return simulate(x)

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt):
            study.run(stuck, executor=pool)
        assert study.get_int("calls") == 0
        may_end.set()
    assert_solved(study.run(lambda x: 1 / 0 if x in started else simulate(x)))
    assert samples(study)[0] == started[0]


@pytest.mark.parametrize("failure", [None, {"cost": float("nan"), "stress": 1}])
def test_programs_that_ctrl_c_ends_are_no_failures(study, failure):
    programs, all_started = [], threading.Barrier(3)

    def through_a_program(x):
        program = subprocess.Popen(["sleep", "60"])
        programs.append(program)
        if all_started.wait(60) == 0:
            # A terminal signals the whole process group.
            interrupt()
            for each in programs:
                each.send_signal(signal.SIGINT)
        return failure if program.wait() else simulate(x)

    with ThreadPoolExecutor(3) as pool:
        with pytest.raises(KeyboardInterrupt):
            study.run(through_a_program, executor=pool, workers=3)
        assert study.get_int("calls") == 0
        assert_solved(study.run(simulate, executor=pool, workers=3))
    assert study.get_int("failures") == 0


KILLED_WITH_A_POOL = """
import multiprocessing, os, signal, sys
from concurrent.futures import ProcessPoolExecutor
import egro

study = egro.Study()
study.add_design("size", 0.5, 2)
study.add_objective("cost")
study.open_journal(sys.argv[1])
study.tell(study.ask(), [1.0])
pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
print(pool.submit(os.getpid).result(), flush=True)
signal.pause()
"""


def test_a_pool_that_outlives_a_killed_script_does_not_lock_its_journal(tmp_path):
    study = egro.Study()
    study.add_design("size", 0.5, 2)
    study.add_objective("cost")
    command = [sys.executable, "-c", KILLED_WITH_A_POOL, tmp_path / "journal"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as script:
        worker = int(script.stdout.readline())
        try:
            with pytest.raises(egro.FileError, match="another writer"):
                study.open_journal(tmp_path / "journal")
            script.kill()
            script.wait()
            study.open_journal(tmp_path / "journal")
        finally:
            script.kill()
            os.kill(worker, signal.SIGKILL)
    assert study.get_int("calls") == 1


def test_an_outage_is_raised_and_teaches_nothing(study):
    calls, raised = iter(range(100)), 0
    study.set_int("budget", 34)
    study.set_simulator(lambda x: None if 12 <= next(calls) < 22 else simulate(x))
    while not study.stop_reason():
        try:
            result = study.run()
        except egro.OutageError as error:
            raised += "call again" in str(error)
    assert_solved(result)
    assert raised == 7 and study.get_int("lost") == 10


def test_failed_points_are_counted_and_avoided(study):
    def crashing(x):
        if x["size"] < 0.7:
            raise egro.SimulationFailed
        return None if x["size"] > 1.8 else simulate(x)

    study.set_int("budget", 40)
    result = study.run(crashing)
    assert_solved(result)
    assert result.failures == sum(not 0.7 <= x["size"] <= 1.8 for x in samples(study)) > 1


def test_a_misnamed_response_can_be_told_by_hand(study):
    with pytest.raises(egro.ArgumentError, match="lack 'stress'; the nearest is 'stres'") as caught:
        study.run(lambda x: {"cost": 1, "stres": 2})
    study.tell(caught.value.request, list(caught.value.returned.values()))
    assert study.get_sample(1).responses == {"cost": 1, "stress": 2}


def test_a_progress_function_can_stop_the_run(study):
    study.set_progress(lambda line, calls: calls == 5)
    with pytest.raises(egro.StoppedError):
        study.run(simulate)
    assert study.step() and study.get_int("calls") == 6


def test_other_threads_run_while_the_library_thinks(study, tmp_path):
    study.run(simulate)
    # While one thread is inside the library, only a released GIL lets another see that.
    with ThreadPoolExecutor(1) as pool:
        report, looks = pool.submit(study.write_report, tmp_path / "report.html"), 0
        while not report.done():
            looks += study._depth
            time.sleep(0)
    assert looks > 3


def test_long_work_is_shown_and_ctrl_c_ends_it_before_it_makes_a_request(monkeypatch):
    study = egro.Study(budget=100)
    for i in range(200):
        study.add_design(f"x{i}", 0, 1)
    study.add_objective("cost")
    for point in np.random.default_rng(0).random((600, 200)):
        study.add_sample(point, [np.sin(3 * point).sum()])
    shown = []

    class Terminal:
        def isatty(self):
            return True

        def write(self, text):
            if "s so far" in text and not shown:
                shown.append(text)
                interrupt()

        def flush(self):
            pass

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(egro._heartbeat, "PATIENCE", 0)
    with pytest.raises(KeyboardInterrupt):
        study.ask()
    assert "ask" in shown[0] and "heartbeat" in study.last_error()
    assert study.get_int("samples") == 600
