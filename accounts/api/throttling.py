import logging
import time
from functools import cache
from typing import Any

import redis
from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from core.redis_address import RedisAddress

logger = logging.getLogger(__name__)

_WINDOW_SECONDS = 60
_PAUSE_SECONDS = 5
_COUNT = """
local count = redis.call('INCR', KEYS[1])
if count == 1 then redis.call('EXPIRE', KEYS[1], ARGV[1]) end
return {count, redis.call('TTL', KEYS[1])}
"""


class PerToken(BaseThrottle):
    """Counts in Redis, across all web processes. Without Redis, requests go through uncounted."""

    paused_until = 0.0

    def allow_request(self, request: Request, view: Any) -> bool:
        if not settings.REDIS_URL or request.auth is None or time.monotonic() < self.paused_until:
            return True
        try:
            key = f"vefsite:rate:{request.auth.pk}"
            count, self.seconds_left = _counter(settings.REDIS_URL)([key], [_WINDOW_SECONDS])
        except redis.RedisError as error:
            PerToken.paused_until = time.monotonic() + _PAUSE_SECONDS
            logger.warning("Rate limits are off while Redis is unavailable: %s", error)
            return True
        return bool(count <= settings.API_REQUESTS_PER_MINUTE)

    def wait(self) -> float:
        return max(float(self.seconds_left), 1)


@cache
def _counter(url: str) -> Any:
    return RedisAddress.parse(url).client(timeout=0.5).register_script(_COUNT)
