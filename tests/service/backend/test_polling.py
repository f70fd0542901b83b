from types import SimpleNamespace

import pytest

from treeproof.errors import InputError
from treeproof_service.backend.polling import require_finished, wait_for_end


def job(state, stage=None, progress=0.0, error=None):
    return {"id": "1", "state": state, "stage": stage, "progress": progress, "error": error}


@pytest.mark.parametrize("end", ["finished", "failed", "cancelled"])
def test_a_job_is_followed_to_its_end_and_each_stage_is_reported(end):
    answers, reports = iter([job("running", "learning", 0.5), job(end)]), []
    jobs = SimpleNamespace(get=lambda _: next(answers))
    assert wait_for_end(jobs, job("queued"), lambda *report: reports.append(report)) == job(end)
    assert reports == [("waiting for a worker", 0.0), ("learning", 0.5)]


@pytest.mark.parametrize(
    ("ended", "message"),
    [(job("failed", error="No sentences."), "No sentences"), (job("cancelled"), "was cancelled")],
)
def test_a_job_that_did_not_finish_raises_its_error(ended, message):
    with pytest.raises(InputError, match=message):
        require_finished(ended)
