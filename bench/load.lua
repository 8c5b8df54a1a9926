-- Sends the requests of a file in turn, counts bad answers, and prints the result as JSON.
-- Arguments: the file, and a tag for this run. A line is a key, a tab and a body, in which
-- @unique@ becomes text that no other request has. It needs wrk to run one thread.

-- Lua's own search is slow on long JSON, and would take time from the server.
local ffi = require("ffi")
ffi.cdef("void *memmem(const char *text, size_t length, const char *part, size_t part_length);")
local ERRORS = '"errors"'

local requests, position, sent, tag, worker = {}, 0, 0, nil, nil
bad, first_bad = 0, ""

local function format(key, body)
  local headers = { ["Content-Type"] = "application/json" }
  if key ~= "" then headers["Authorization"] = "Bearer " .. key end
  return wrk.format("POST", nil, headers, body)
end

function setup(thread)
  worker = thread
end

function init(args)
  tag = args[2]
  for line in io.lines(args[1]) do
    local key, body = line:match("^(.-)\t(.*)$")
    requests[#requests + 1] = body:find("@unique@", 1, true) and { key, body } or format(key, body)
  end
  -- A measurement must not merely repeat the start of its warm-up.
  math.randomseed(tonumber(tag))
  position = math.random(#requests)
end

function request()
  position, sent = position % #requests + 1, sent + 1
  local next = requests[position]
  if type(next) == "string" then return next end
  return format(next[1], (next[2]:gsub("@unique@", tag .. "-" .. sent)))
end

function response(status, _, body)
  if status ~= 200 or ffi.C.memmem(body, #body, ERRORS, #ERRORS) ~= nil then
    if bad == 0 then first_bad = status .. " " .. body:sub(-400) end
    bad = bad + 1
  end
end

function done(summary, latency)
  local lost, seconds = summary.errors, summary.duration / 1e6
  if worker:get("bad") > 0 then print("First bad answer: " .. worker:get("first_bad")) end
  print(string.format(
    '{"rate": %f, "p50": %f, "p99": %f, "errors": %d}',
    summary.requests / seconds, latency:percentile(50) / 1e3, latency:percentile(99) / 1e3,
    worker:get("bad") + lost.connect + lost.read + lost.write + lost.timeout
  ))
end
