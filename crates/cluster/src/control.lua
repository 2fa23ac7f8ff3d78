-- Every change to a store's mutable keys. ARGV[1] names the operation. Each may be repeated, since
-- a client cannot tell whether a request without a reply took effect. Times are the server's.
local head, readers, litter, jobs, results, workers, log = unpack(KEYS)
local call = redis.call
local time = call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local GROUP = 'workers'
local op = {}

local function get(field) return call('HGET', head, field) end
local function whole(number) return string.format('%.0f', number) end
local function silence() return now - (get('until') or 0) end

local function abandon_build()
  call('HDEL', head, 'building')
  call('DEL', jobs, results)
end

-- Writers -----------------------------------------------------------------------------------------

function op.lock(token, lease)
  if get('lock') ~= token then
    if silence() < 0 then return false end
    if get('building') then abandon_build() end
  end
  call('HSET', head, 'lock', token, 'until', whole(now + lease))
  return {get('commit') or '', get('base') or '0'}
end

function op.renew(token, lease)
  if get('lock') == token then call('HSET', head, 'until', whole(now + lease)) end
end

function op.unlock(token)
  if get('lock') ~= token then return end
  if get('building') then abandon_build() end
  call('HDEL', head, 'lock', 'until')
end

-- Builds are numbered by the clock, so that no number returns even if the head is lost.
function op.begin(token)
  if get('lock') ~= token then return false end
  local build = whole(math.max(now, (get('last_build') or 0) + 1))
  abandon_build()
  call('HSET', head, 'last_build', build, 'building', build)
  call('SADD', litter, build .. ':scratch')
  call('XGROUP', 'CREATE', jobs, GROUP, 0, 'MKSTREAM')
  return build
end

function op.attempt() return call('HINCRBY', head, 'attempts', 1) end

-- The one switch. `catalog` is empty unless `base` is new. A writer whose lock lapsed may still
-- append an edit, as long as nobody else has written or is writing.
function op.commit(token, previous, commit, manifest, changes, base, catalog)
  if get('commit') == commit then return call('HSET', head, 'commit', commit) + 1 end
  if (get('commit') or '') ~= previous then return 0 end
  if get('lock') ~= token and (silence() < 0 or catalog ~= '') then return 0 end
  if catalog ~= '' then
    if get('building') ~= base then return 0 end
    if get('base') then call('SADD', litter, get('base') .. ':base') end
    abandon_build()
    call('HSET', head, 'base', base, 'catalog', catalog, 'entries', 0)
    previous = ''
  end
  local entry = whole(get('entries') + 1)
  call('XADD', log, entry .. '-0', 'previous', previous, 'commit', commit, 'changes', changes)
  call('HSET', head, 'commit', commit, 'manifest', manifest, 'entries', entry)
  return 1
end

-- Readers -----------------------------------------------------------------------------------------

function op.hold(reader, lease)
  call('ZADD', readers, whole(now + lease), reader)
  return get('base') or '0'
end

function op.release(reader) call('ZREM', readers, reader) end

-- What is in use, and which litter can go. No build up to `last_build` that is not in use now can
-- come into use again, so the answer stays safe to act on however late.
function op.survey(patience)
  if get('building') and silence() > tonumber(patience) then op.unlock(get('lock')) end
  call('ZREMRANGEBYSCORE', readers, '-inf', whole(now))
  local base, used, kept, due = get('base') or '0', {}, {}, {}
  if get('building') then used[get('building')] = true end
  for _, reader in ipairs(call('ZRANGE', readers, 0, -1)) do
    used[reader:match('^%d+')] = true
  end
  used[base] = nil
  for build in pairs(used) do table.insert(kept, build) end
  for _, item in ipairs(call('SMEMBERS', litter)) do
    if not used[item:match('^%d+')] then table.insert(due, item) end
  end
  -- A write, so that the WAIT that follows covers everything seen here.
  if #due > 0 then call('HINCRBY', head, 'surveys', 1) end
  return {due, kept, get('last_build') or '0', base, get('catalog') or ''}
end

function op.swept(item, base)
  if base ~= item:match('^%d+') then call('DEL', log) end
  call('SREM', litter, item)
end

-- Jobs --------------------------------------------------------------------------------------------

function op.submit(build, ticket, stage, order)
  if get('building') ~= build then return 0 end
  if call('HSETNX', results, ticket, '') == 1 then
    call('XADD', jobs, 'NOMKSTREAM', '*',
      'build', build, 'ticket', ticket, 'stage', stage, 'order', order)
  end
  return 1
end

function op.workers() return call('ZCOUNT', workers, whole(now), '+inf') end

function op.poll(build, ticket)
  local outcome = call('HGET', results, ticket)
  local queued = outcome and call('EXISTS', jobs) or 0
  return {get('building') == build and 1 or 0, queued, op.workers(), outcome or ''}
end

function op.forget(ticket) call('HDEL', results, ticket) end

-- Says that the worker is alive, and that it still has the job `entry`, if that is not empty.
function op.beat(worker, lease, entry)
  call('ZREMRANGEBYSCORE', workers, '-inf', whole(now))
  call('ZADD', workers, whole(now + lease), worker)
  if entry ~= '' and get('building') then call('XCLAIM', jobs, GROUP, worker, 0, entry, 'JUSTID') end
end

-- The job of a worker that fell silent, or else a new one, and how often it was handed out.
function op.take(worker, lease)
  op.beat(worker, lease, '')
  if not get('building') then return false end
  local stale = call('XPENDING', jobs, GROUP, 'IDLE', lease, '-', '+', 1)[1]
  local entry = stale and call('XCLAIM', jobs, GROUP, worker, lease, stale[1])[1]
  if entry then return {entry, stale[4] + 1} end
  local fresh = call('XREADGROUP', 'GROUP', GROUP, worker, 'COUNT', 1, 'STREAMS', jobs, '>')
  return {fresh and fresh[1][2][1], 1}
end

-- Only the first outcome of a job counts.
function op.finish(build, entry, ticket, outcome)
  if get('building') ~= build or call('XACK', jobs, GROUP, entry) == 0 then return 0 end
  call('XDEL', jobs, entry)
  call('HSET', results, ticket, outcome)
  return 1
end

return op[ARGV[1]](unpack(ARGV, 2))
