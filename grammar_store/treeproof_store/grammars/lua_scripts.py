"""The Lua scripts that change a grammar's metadata, each at once. Any of them may be repeated.

Chunks that no manifest names are *loose*: they are being written, or wait to be deleted. They are
listed with the time until which they are spared, so whoever dies, none is forgotten.

A full Redis refuses a script only if its first write adds something. So those that make room
remove something first.
"""

_KEYS = """
local manifests, history, profiles, samples, loose, pins = unpack(KEYS)
local version = ARGV[1]
"""
_PRELUDE = f"""{_KEYS}
local now = tonumber(redis.call('TIME')[1])
local function is_spared(label)
    return tonumber(redis.call('ZSCORE', loose, label) or 0) > now
end
local function give_up(label)
    if redis.call('ZREM', loose, label) == 1 then redis.call('ZADD', loose, 0, label) end
end
local function let_go(manifest)
    local chunks = cjson.decode(manifest).chunks
    redis.call('ZADD', loose, 0, chunks.upload .. ':' .. #chunks.checksums)
end
local function make_active()
    redis.call('LREM', history, 0, version)
    redis.call('LPUSH', history, version)
end
local function delete_version()
    local manifest = redis.call('HGET', manifests, version)
    redis.call('HDEL', manifests, version)
    redis.call('LREM', history, 0, version)
    for _, field in ipairs(redis.call('HKEYS', profiles)) do
        if field:sub(1, #version + 1) == version .. '/' then
            redis.call('HDEL', profiles, field)
            redis.call('HDEL', samples, field)
        end
    end
    if manifest then let_go(manifest) end
end
local function pinned()
    redis.call('ZREMRANGEBYSCORE', pins, 0, now)
    local versions = {{}}
    for n, pin in ipairs(redis.call('ZRANGE', pins, 0, -1)) do versions[n] = pin:match('[^/]*') end
    return versions
end
"""

MANIFEST = f"""{_KEYS}
if version == '' then version = redis.call('LINDEX', history, 0) end
return version and redis.call('HGET', manifests, version)"""

# ARGV: a label, and seconds.
BEGIN_WRITING = f"{_PRELUDE} redis.call('ZADD', loose, now + ARGV[2], ARGV[1])"
GO_ON_WRITING = f"""{_PRELUDE}
if not is_spared(ARGV[1]) then return 0 end
redis.call('ZADD', loose, now + ARGV[2], ARGV[1])
return 1"""
STOP_WRITING = f"{_PRELUDE} give_up(ARGV[1])"
UNWANTED = f"""{_PRELUDE}
local labels = redis.call('ZRANGEBYSCORE', loose, 0, now)
for _, label in ipairs(labels) do give_up(label) end
return labels"""

# ARGV: the version, its manifest, its chunks' label, and 1 to make it active.
PUBLISH = f"""{_PRELUDE}
local replaced = redis.call('HGET', manifests, version)
if replaced == ARGV[2] then return 1 end
if not is_spared(ARGV[3]) then return 0 end
redis.call('ZREM', loose, ARGV[3])
redis.call('HSET', manifests, version, ARGV[2])
if replaced then let_go(replaced) end
if ARGV[4] == '1' or redis.call('LLEN', history) == 0 then make_active() end
return 1"""

ACTIVATE = f"""{_PRELUDE}
if redis.call('HEXISTS', manifests, version) == 0 then return 0 end
make_active()
return 1"""

ROLL_BACK = f"""{_KEYS}
if redis.call('LINDEX', history, 0) == version and redis.call('LLEN', history) > 1 then
    redis.call('LPOP', history)
end"""

DELETE_INACTIVE = f"""{_PRELUDE}
if redis.call('LINDEX', history, 0) == version then return 0 end
delete_version()
return 1"""

DELETE_UNUSED = f"""{_PRELUDE}
for _, used in ipairs({{redis.call('LRANGE', history, 0, 1), pinned()}}) do
    for _, other in ipairs(used) do
        if other == version then return 0 end
    end
end
delete_version()
return 1"""

DELETE_ALL = f"""{_PRELUDE}
local all = redis.call('HVALS', manifests)
redis.call('DEL', manifests, history, profiles, samples, pins)
for _, manifest in ipairs(all) do let_go(manifest) end
return #all"""

# ARGV: the version, its user, and seconds.
PIN = f"""{_PRELUDE}
if redis.call('HEXISTS', manifests, version) == 0 then return 0 end
redis.call('ZADD', pins, now + ARGV[3], version .. '/' .. ARGV[2])
return 1"""
PINNED = f"{_PRELUDE} return pinned()"
