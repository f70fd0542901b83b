"""The Lua scripts that change a grammar's metadata. Each is atomic, and is safe to repeat.

An upload that no manifest names is *loose*: it is still being written, or it waits to be deleted.
Loose uploads are listed with a deadline, so their chunks are deleted even if their writer dies.
Each is listed under a *label*: its id, a colon, and its number of chunks in format 1.

A full Redis refuses a script only if its first write adds something. The scripts that free memory
therefore begin by removing something.
"""

_KEYS = """
local manifests, history, profiles, samples, loose, pins, uploads = unpack(KEYS)
local version = ARGV[1]
"""
_PRELUDE = f"""{_KEYS}
local now = tonumber(redis.call('TIME')[1])
local function is_being_written(label)
    return tonumber(redis.call('ZSCORE', loose, label) or 0) > now
end
local function expire(label)
    if redis.call('ZREM', loose, label) == 1 then redis.call('ZADD', loose, 0, label) end
end
local function make_loose(manifest)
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
    if manifest then make_loose(manifest) end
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

# ARGV: a label, the seconds until its deadline and, at the beginning, the list of its files.
BEGIN_WRITING = f"""{_PRELUDE}
redis.call('ZADD', loose, now + ARGV[2], ARGV[1])
redis.call('HSET', uploads, ARGV[1]:match('[^:]*'), ARGV[3])"""
EXTEND_DEADLINE = f"""{_PRELUDE}
if not is_being_written(ARGV[1]) then return 0 end
redis.call('ZADD', loose, now + ARGV[2], ARGV[1])
return 1"""
STOP_WRITING = f"{_PRELUDE} expire(ARGV[1])"
EXPIRED_UPLOADS = f"""{_PRELUDE}
local labels = redis.call('ZRANGEBYSCORE', loose, 0, now)
for _, label in ipairs(labels) do expire(label) end
-- The first release drops a label without deleting shared chunks. This finds such uploads again.
local named = table.concat(redis.call('HVALS', manifests))
for _, upload in ipairs(redis.call('HKEYS', uploads)) do
    local label = upload .. ':0'
    if not (named:find(upload, 1, true) or redis.call('ZSCORE', loose, label)) then
        table.insert(labels, label)
    end
end
return labels"""

# ARGV: the version, its manifest, its upload's label, and 1 to make it active.
PUBLISH = f"""{_PRELUDE}
local replaced = redis.call('HGET', manifests, version)
if replaced == ARGV[2] then return 1 end
if not is_being_written(ARGV[3]) then return 0 end
redis.call('ZREM', loose, ARGV[3])
redis.call('HSET', manifests, version, ARGV[2])
if replaced then make_loose(replaced) end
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
for _, manifest in ipairs(all) do make_loose(manifest) end
return #all"""

# ARGV: the version, its user, and seconds.
PIN = f"""{_PRELUDE}
if redis.call('HEXISTS', manifests, version) == 0 then return 0 end
redis.call('ZADD', pins, now + ARGV[3], version .. '/' .. ARGV[2])
return 1"""
PINNED = f"{_PRELUDE} return pinned()"
