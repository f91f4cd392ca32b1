"""Keeps the window's jobs from ending until a test lets them, so that "meanwhile" needs no clock."""

from gui.jobs import Worker


class HeldJobs:
    """While `holding`, a job does its work and then waits, as if it had more to do. Stop ends it as usual."""

    def __init__(self, user, monkeypatch):
        self.user, self.holding = user, False
        self._workers = user.session.worker, user.session.writer
        self._parked, self._let_go = set(), set()
        for worker in self._workers:
            monkeypatch.setattr(worker, "start", self._starter(worker))

    def settle(self):
        """Wait until all that is left are held jobs, whose news has been shown."""

        def at_rest(worker):
            job = worker.job
            if job is None:
                return True
            told = job.news is worker._seen or not worker.keeps
            return told and job in self._parked and job not in self._let_go and not job.stop.is_set()

        workers, presenter = self.user.window.findChildren, self.user.session.presenter
        self.user.wait_until(lambda: all(map(at_rest, workers(Worker))) and not presenter.busy)

    def release(self):
        self._let_go.update(worker.job for worker in self._workers)
        self.settle()

    def _starter(self, worker):
        def start(title, work, *handlers, **options):
            def held(job):
                result = work(job)
                self._parked.add(job)
                while job not in self._let_go and not job.stop.wait(0.002):
                    pass
                return result

            Worker.start(worker, title, held if self.holding else work, *handlers, **options)

        return start
