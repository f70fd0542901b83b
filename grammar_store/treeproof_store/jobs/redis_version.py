"""RQ needs Redis 6.2. On an older one, a job would stay queued for ever."""

from redis import Redis, ResponseError

from treeproof_store.errors import StoreError

_OLDEST = 6, 2


def require_support_for_jobs(redis: Redis) -> None:
    try:
        version = str(redis.info("server").get("redis_version", ""))
    except ResponseError:  # Some hosts do not allow INFO.
        return
    if version and tuple(map(int, version.split(".")[:2])) < _OLDEST:
        raise StoreError(
            f"Jobs need Redis 6.2 or later, and this is Redis {version}. Install a newer one."
        )
