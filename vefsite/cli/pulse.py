"""Workers and the scheduler have no port to probe, so they touch a file while their loop runs."""

from typing import Any

from celery import beat, signals

from vefsite.embedded.folder import DataFolder


def touch(**_signal: Any) -> None:
    (DataFolder.chosen().path / "pulse").touch()


class Scheduler(beat.Scheduler):
    def tick(self, *arguments: Any, **options: Any) -> Any:
        touch()
        return super().tick(*arguments, **options)


# A worker sends heartbeats only while it is connected to the queue.
signals.heartbeat_sent.connect(touch)
